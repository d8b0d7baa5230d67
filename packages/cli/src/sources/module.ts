import { fork } from 'node:child_process'
import { statSync } from 'node:fs'
import { HooklineError } from '@hookline/core'
import type { Source } from '../listings.ts'
import { count } from '../text.ts'
import type { Load, Question, Reply } from './messages.ts'

export interface ModuleOptions extends Load {
  seconds: number
}

/** How long the module's exit handlers may take. */
const GRACE_MS = 2000

/**
 * Loads a module in a process of its own. Whatever it does there, be it writing to file descriptor
 * 1, calling `process.exit(0)` or never ending, the command keeps its output and its exit code.
 */
export async function openModule(
  { file, exportName, imports, seconds }: ModuleOptions,
  tell: (message: string) => void,
): Promise<Source> {
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) {
    throw new HooklineError('INVALID_ARGUMENT', `There is no file "${file}". Check --module.`)
  }

  // This code runs as dist/cli.js.
  const child = fork(new URL('./cli-loader.js', import.meta.url), {
    execArgv: [
      ...process.execArgv,
      '--enable-source-maps',
      ...imports.map((it) => `--import=${it}`),
    ],
    stdio: ['ignore', process.stderr, process.stderr, 'ipc'],
  })
  const waiting = new Map<number, (reply: Omit<Reply, 'hookline'>) => void>()
  child.on('message', (reply: Reply | null) => reply && waiting.get(reply.hookline)?.(reply))

  let ending: string | undefined
  const ended = new Promise<void>((resolve) => {
    const end = (error: string): void => {
      ending = error
      for (const settle of waiting.values()) settle({ error })
      resolve()
    }
    child.on('error', (error) => end(`Could not start Node for ${file}: ${error.message}`))
    child.on('exit', (code, signal) => {
      const how = signal ?? `exit code ${code}`
      end(`The process ended (${how}) before ${file} was read. Any cause is printed above.`)
    })
  })

  let asked = 0
  async function ask(what: Question['ask']): Promise<Omit<Reply, 'hookline'>> {
    const id = asked++
    let timer: NodeJS.Timeout | undefined
    const reply = await new Promise<Omit<Reply, 'hookline'>>((resolve) => {
      if (ending) return resolve({ error: ending })
      const error =
        `${file} was still busy after ${count(seconds, 'second')}. ` +
        'Give --module a file that only adds the listeners, or raise --timeout.'
      timer = setTimeout(() => resolve({ error }), seconds * 1000)
      waiting.set(id, resolve)
      // Sending fails only if the process has ended, which is reported as such.
      child.send({ hookline: id, ask: what } satisfies Question, () => {})
    })
    clearTimeout(timer)
    waiting.delete(id)
    if (reply.error !== undefined) throw new HooklineError('MODULE_FAILED', reply.error)
    return reply
  }

  async function close(): Promise<void> {
    if (child.connected) child.disconnect()
    const timer = setTimeout(() => child.kill('SIGKILL'), GRACE_MS)
    await ended
    clearTimeout(timer)
  }

  try {
    const { warning } = await ask({ file, exportName, imports })
    if (warning) tell(warning)
  } catch (error) {
    await close()
    throw error
  }
  return { name: file, get: async (route) => (await ask(route)).answer!, close }
}
