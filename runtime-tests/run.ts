import { spawn, type ChildProcessByStdio } from 'node:child_process'
import { once } from 'node:events'
import type { Readable } from 'node:stream'

export interface Output {
  stdout: string
  stderr: string
}

/** No tool may report its use or look for an update. */
const offline = {
  DENO_NO_UPDATE_CHECK: '1',
  DO_NOT_TRACK: '1',
  NEXT_IGNORE_INCORRECT_LOCKFILE: '1',
  NEXT_TELEMETRY_DISABLED: '1',
}

/** Vitest, `npm run` and git hooks leave variables that a user's command would not have. */
const inherited = /^(NODE_ENV$|npm_(package|lifecycle|config_local_prefix)|GIT_(DIR|INDEX|WORK))/

export function userEnvironment(): NodeJS.ProcessEnv {
  const kept = Object.entries(process.env).filter(([key]) => !inherited.test(key))
  return { ...Object.fromEntries(kept), ...offline }
}

export function start(
  cwd: string,
  command: string,
  ...args: string[]
): ChildProcessByStdio<null, Readable, Readable> {
  return spawn(command, args, { cwd, env: userEnvironment(), stdio: ['ignore', 'pipe', 'pipe'] })
}

/** Resolves with what a command prints, or rejects with all of it. */
export async function run(cwd: string, command: string, ...args: string[]): Promise<Output> {
  const child = start(cwd, command, ...args)
  let stdout = ''
  let stderr = ''
  child.stdout.setEncoding('utf8').on('data', (text) => (stdout += text))
  child.stderr.setEncoding('utf8').on('data', (text) => (stderr += text))
  const [status] = await once(child, 'close')
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${stdout}${stderr}`)
  return { stdout: stdout.trim(), stderr: stderr.trim() }
}

export function npmInstall(cwd: string, ...args: string[]): Promise<Output> {
  return run(cwd, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...args)
}
