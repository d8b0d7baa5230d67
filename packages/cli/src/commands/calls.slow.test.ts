import { EventDispatcher } from '@hookline/core'
import { createTracer } from '@hookline/debug'
import { expect, it, onTestFinished } from 'vitest'
import { failure, hookline, serve } from '../testing.ts'

async function setUp(basePath?: string) {
  const dispatcher = new EventDispatcher({ onError() {} })
  const tracer = createTracer({ dispatcher, changes: false })
  onTestFinished(() => tracer.stop())
  const url = await serve(dispatcher, basePath, tracer)
  const on = (event, name, listener, options = {}) =>
    dispatcher.on(event, listener, { name, source: `${name}.ts:1:1`, ...options })
  const calls = async (...flags) => (await hookline(['calls', ...flags, '--url', url])).stdout
  const create = dispatcher.hook('users.create', async (_name?: string) => {})
  return { dispatcher, tracer, on, calls, create }
}

/** The table without its times, and with one bar between columns. */
const outline = (text: string) =>
  text
    .split('\n')
    .map((line) => line.slice(26).replace(/(?<=\S) {2,}(\d+\.\d\d +)?/g, ' | '))
    .filter(Boolean)
    .slice(1)

it('shows each call with its steps and the calls that they made', async () => {
  const { dispatcher, on, calls, create } = await setUp()
  const find = dispatcher.hook('users.find', () => {})
  on('around:users.create', 'retry', (_, next) => next())
  on('before:users.create', 'unique', () => find())
  on('after:users.create', 'welcome', () => {}, { when: () => false })
  await create()
  expect(outline(await calls())).toEqual([
    'users.create | returned',
    '  around retry | returned | retry.ts:1:1',
    '    before unique | returned | unique.ts:1:1',
    '      users.find | returned',
    '        body | returned',
    '    body | returned',
    '    after welcome | skipped (when) | welcome.ts:1:1',
  ])
})

it('--failed shows the line that threw, also in the background', async () => {
  const { dispatcher, on, calls, create } = await setUp()
  const mail = ({ args }) => args[0].length
  on('after:users.create', 'mail', mail, { background: true })
  for (const name of ['ada', undefined, 'bob']) await create(name)
  await dispatcher.drain()
  const stdout = await calls('--failed')
  expect(stdout).toMatch(/users\.create .* returned +something in it failed/)
  expect(stdout).toMatch(/after mail .* threw TypeError .* thrown at \S*calls\.slow\.test\.ts:\d+/)
  expect(stdout).toMatch(/\n1 call\.\n$/)
})

it('marks a step that had no part in the answer', async () => {
  const { on, calls, create } = await setUp()
  on('around:users.create', 'limit', (_, next) => Promise.race([next(), Promise.reject(0)]))
  on('before:users.create', 'slow', () => new Promise((resolve) => setImmediate(resolve)))
  const released = new Promise((resolve) => on('error:users.create', 'release', resolve))
  await expect(create()).rejects.toBe(0)
  await released
  expect(await calls()).toMatch(/error release .* in an attempt that was given up/)
})

it('--running shows the listener that a call waits for, and for how long', async () => {
  const { on, calls, create } = await setUp()
  expect(await calls('--running')).toBe('No running calls.\n')
  await create()
  on('before:users.create', 'lock', () => new Promise(() => {}))
  void create()
  expect(await calls('--running')).toMatch(
    /before lock +\d+\.\d\d +running +lock\.ts:1:1\n\n1 call/,
  )
})

it("--slowest --json gives the tracer's list, under any base path", async () => {
  const { tracer, calls, create } = await setUp('/')
  await Promise.all([create(), create()])
  expect(JSON.parse(await calls('--slowest', '--json'))).toEqual(tracer.slowest())
  expect(tracer.slowest()).toHaveLength(2)
})

it('says what an application with no tracer lacks', async () => {
  const url = await serve(new EventDispatcher(), '/')
  expect(await hookline(['calls', '--url', url])).toEqual(failure(/createTracer/))
})
