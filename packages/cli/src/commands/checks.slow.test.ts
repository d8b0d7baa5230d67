import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { getRequestListener } from '@hono/node-server'
import { EventDispatcher } from '@hookline/core'
import { createDebugHandler } from '@hookline/debug'
import { describe, expect, it } from 'vitest'
import { createApp, failure, hookline, listen, project, serve, token } from '../testing.ts'

const fixture = (name) =>
  readFileSync(new URL(`../snapshot/fixtures/${name}`, import.meta.url), 'utf8')
const application = fixture('application.js')
const snapshot = fixture('version-1.snapshot')

/** Runs the command on a module, and on a server with the same dispatcher. Both must say the same. */
async function both(source: string, line: string, env = {}) {
  const cwd = project({ 'app.mjs': source, 'a.snapshot': snapshot })
  const [{ dispatcher }, debug] = await Promise.all(
    ['app.mjs', 'node_modules/hookline/dist/debug.js'].map((it) => import(join(cwd, it))),
  )
  const handler = debug.createDebugHandler({ dispatcher, token })
  const url = await listen(getRequestListener(handler, { overrideGlobalObjects: false }))
  const [fromModule, fromUrl] = await Promise.all([
    hookline([...line.split(' '), '--module', 'app.mjs'], { cwd, env }),
    hookline([...line.split(' '), '--url', url], { cwd }),
  ])
  expect(fromUrl).toEqual(fromModule)
  return fromModule
}

describe('snapshot', () => {
  it('is the same after lines have moved, and in another locale', async () => {
    const result = await both(`\n\n${application}`, 'snapshot', { LC_ALL: 'sv_SE.UTF-8' })
    expect(result).toEqual({ status: 0, stdout: snapshot, stderr: '' })
  })

  it('says so if the application is too old for it', async () => {
    const handler = createDebugHandler({ dispatcher: createApp(), token })
    const old = (request) => handler(new Request(request.url.replace('run-order', 'x'), request))
    const url = await listen(getRequestListener(old, { overrideGlobalObjects: false }))
    expect(await hookline(['snapshot', '--url', url])).toEqual(
      failure(/another version of Hookline/),
    )
  })
})

describe('verify --against', () => {
  it('passes an unchanged application', async () => {
    const stdout = 'No problems in 9 listeners and 5 hook points.\n'
    expect(await both(application, 'verify --against a.snapshot')).toEqual({
      status: 0,
      stdout,
      stderr: '',
    })
  })

  it('fails on a lost guard', async () => {
    const changed = application.replace('before:users.*', 'before:users.create')
    expect(await both(changed, 'verify --against a.snapshot')).toEqual({
      status: 1,
      stderr: '',
      stdout: `\
CODE              PROBLEM
SNAPSHOT_DIFFERS  users.remove: lost guard "admins"

1 problem in 9 listeners and 5 hook points.
If you meant these changes, renew a.snapshot with "hookline snapshot".
`,
    })
  })

  it.each([{ verb: 'POST', guard: true }, { method: 'create', guard: true }, {}])(
    'fails when a request hook with %j gains a `when`',
    async (options) => {
      const app = (when) => `
        import { createApi } from 'hookline/rest'
        const api = createApi()
        api.resource('songs', { create() {} })
        api.before(function admins() {}, { ...${JSON.stringify(options)}, when: ${when} })`
      const files = { 'old.mjs': app('undefined'), 'new.mjs': app('() => false') }
      const taken = await hookline(['snapshot', '--module', 'old.mjs'], { cwd: project(files) })
      const cwd = project({ ...files, a: taken.stdout })
      expect(await hookline(['verify', '--against', 'a', '--module', 'new.mjs'], { cwd })).toEqual({
        status: 1,
        stdout: expect.stringMatching(/api\.songs\.create: .*"admins" is now marked conditional/),
        stderr: '',
      })
    },
  )

  it('reports a cycle as a problem, in place of comparing', async () => {
    const dispatcher = createApp()
    dispatcher.on('before:mail.send', () => {}, { name: 'a', runBefore: 'b' })
    dispatcher.on('before:mail.send', () => {}, { name: 'b', runBefore: 'a' })
    const args = ['verify', '--against', 'a', '--url', await serve(dispatcher)]
    expect(await hookline(args, { cwd: project({ a: snapshot }) })).toEqual({
      status: 1,
      stdout: expect.stringContaining('ORDER_CYCLE'),
      stderr: expect.stringContaining('a was not compared'),
    })
  })

  it.each([
    ['gone', /no file "gone"/],
    ['.', /Could not read \. \(EISDIR\)/],
    ['newer', /Upgrade Hookline/],
  ])('exits 2 for the file %s', async (file, message) => {
    const args = ['verify', '--against', file, '--url', await serve(createApp())]
    const cwd = project({ newer: 'hookline snapshot 2' })
    expect(await hookline(args, { cwd })).toEqual(failure(message))
  })
})

describe('verify', () => {
  it('checks every --require', async () => {
    const line =
      'verify --json --require users.*=admins --require mail.*=a&b --require usrs.*=admins'
    const { status, stdout } = await both(application, line)
    expect([status, JSON.parse(stdout)]).toEqual([
      1,
      [
        {
          code: 'MISSING_GUARD',
          message: expect.stringContaining('"mail.send" has no guard "a&b"'),
        },
        { code: 'UNKNOWN_HOOK_POINT', message: expect.stringContaining('"usrs.*"') },
      ],
    ])
  })

  it('fails on a warning only with --strict', async () => {
    const dispatcher = createApp()
    dispatcher.on('after:mail.send', async () => {})
    const args = ['verify', '--json', '--url', await serve(dispatcher)]
    expect((await hookline(args)).status).toBe(0)
    const { status, stdout } = await hookline([...args, '--strict'])
    expect([status, JSON.parse(stdout)]).toMatchObject([
      1,
      [{ code: 'ASYNC_LISTENER', warning: true }],
    ])
  })

  const idle = application.slice(0, application.indexOf('const on'))

  it('warns of a dispatcher with no listeners', async () => {
    expect(await both(idle, 'verify')).toEqual({
      status: 0,
      stdout: 'Checked 0 listeners and 5 hook points.\n',
      stderr: expect.stringContaining('has no listeners'),
    })
  })

  it('does not count a listener that came after the check', async () => {
    const dispatcher = new EventDispatcher()
    const handler = createDebugHandler({ dispatcher, token })
    async function starting(request) {
      const response = await handler(request)
      if (request.url.includes('/checks')) dispatcher.on('before:no.such', () => {})
      return response
    }
    const url = await listen(getRequestListener(starting, { overrideGlobalObjects: false }))
    const { status, stdout } = await hookline(['verify', '--strict', '--url', url])
    expect([status, stdout]).toEqual([1, expect.stringContaining('NO_LISTENERS')])
  })

  it('fails on one with --strict', async () => {
    const stdout = expect.stringContaining('NO_LISTENERS')
    expect(await both(idle, 'verify --strict')).toEqual({ status: 1, stdout, stderr: '' })
  })
})
