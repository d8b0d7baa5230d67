import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { createServer, type RequestListener } from 'node:http'
import type { AddressInfo } from 'node:net'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { getRequestListener } from '@hono/node-server'
import { EventDispatcher, Hookable } from '@hookline/core'
import { createDebugHandler, type Tracer } from '@hookline/debug'
import { expect, onTestFinished } from 'vitest'

export const root = fileURLToPath(new URL('../../..', import.meta.url))
export const token = 'correct-horse'

interface RunOptions {
  cwd?: string
  env?: Record<string, string | undefined>
}

/** Starts the built bin, with the right token and nothing else from this environment. */
export function start(args: string[], { cwd, env }: RunOptions = {}) {
  return spawn(process.execPath, [join(root, 'dist/cli.js'), ...args], {
    cwd,
    env: { PATH: process.env.PATH, HOOKLINE_TOKEN: token, ...env },
  })
}

export async function finish(child: ReturnType<typeof start>) {
  let stdout = ''
  let stderr = ''
  child.stdout.setEncoding('utf8').on('data', (text) => (stdout += text))
  child.stderr.setEncoding('utf8').on('data', (text) => (stderr += text))
  const [status] = await once(child, 'close')
  return { status, stdout, stderr }
}

export const hookline = (args: string[], options?: RunOptions) => finish(start(args, options))

/** What a run that could not be done looks like: one line on stderr, and nothing else. */
export function failure(message: RegExp) {
  const line = new RegExp(`^hookline: [^\\n]*${message.source}[^\\n]*\\n$`)
  return { status: 2, stdout: '', stderr: expect.stringMatching(line) }
}

/** Listens until the test ends, and returns the origin. */
export async function listen(listener: RequestListener): Promise<string> {
  const server = createServer(listener).listen(0, '127.0.0.1')
  await once(server, 'listening')
  onTestFinished(() => void server.close().closeAllConnections())
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`
}

export function serve(
  dispatcher: EventDispatcher,
  basePath?: string,
  tracer?: Tracer,
): Promise<string> {
  const handler = createDebugHandler({ dispatcher, token, basePath, tracer })
  return listen(getRequestListener(handler, { overrideGlobalObjects: false }))
}

/** A small application with a listener in each phase, registered out of run order. */
export function createApp(): EventDispatcher {
  class Store {
    remove() {}
  }
  class Users extends Store {
    async create() {}
  }
  const dispatcher = new EventDispatcher()
  Hookable('store', { dispatcher })(Store)
  Hookable('users', { dispatcher })(Users)
  dispatcher.hook('mail.send', () => {}, { source: 'mail.ts:1:1' })

  const on = (event: string, name: string, options = {}) =>
    dispatcher.on(event, () => {}, { name, source: `${name}.ts:1:1`, ...options })
  on('error:users.create', 'report')
  on('after:users.create', 'welcome', { background: true, labels: { queue: 'mail' } })
  on('before:users.create', 'lowercase')
  on('before:users.*', 'admins', { priority: 100, guard: true })
  on('around:users.create', 'transaction')
  on('after:store.remove', 'audit')
  on('order.shipped', 'notify')
  return dispatcher
}

/** A user's folder with these files, and Hookline and tsx installed unless `links` says otherwise. */
export function project(
  files: Record<string, string>,
  links: Record<string, string> = { hookline: '.', tsx: 'node_modules/tsx' },
): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'hookline-cli-')))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  mkdirSync(join(folder, 'node_modules'))
  for (const [name, target] of Object.entries(links)) {
    symlinkSync(join(root, target), join(folder, 'node_modules', name), 'junction')
  }
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), text)
  }
  return folder
}
