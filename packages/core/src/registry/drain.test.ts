import { getEventListeners } from 'node:events'
import { afterEach, expect, it, vi } from 'vitest'
import { EventDispatcher } from '../index.ts'
import { tick, withCode } from '../testing.ts'

const boom = new Error('boom')
const never = () => new Promise(() => {})

function start(options, ...listeners) {
  const dispatcher = new EventDispatcher(options)
  for (const listener of listeners) dispatcher.on('saved', listener, { background: true })
  dispatcher.dispatch('saved')
  return dispatcher
}

afterEach(() => vi.restoreAllMocks())

it('names each listener that still runs once, and onError too', async () => {
  const dispatcher = start({ onError: never }, never)
  dispatcher.dispatch('saved')
  dispatcher.reportError(boom)
  const error = await dispatcher.drain({ signal: AbortSignal.abort() }).catch((error) => error)
  expect(error).toEqual(withCode('DRAIN_ABORTED', 'on "saved"; onError. Give them a time limit'))
  expect(error.message.match(/"never"/g)).toHaveLength(1)
})

it('leaves nothing on its signal', async () => {
  const { signal } = new AbortController()
  await start({}, tick).drain({ signal })
  expect(getEventListeners(signal, 'abort')).toEqual([])
})

it.each(['SIGTERM', null, {}])('waits as a callback that is given %o', async (input) => {
  const done = vi.fn()
  await start({}, () => tick().then(done)).drain(input)
  expect(done).toHaveBeenCalled()
})

it("leaves the engine's stack trace settings as they were", async () => {
  const settings = () => [Error.prepareStackTrace, Error.stackTraceLimit]
  const before = settings()
  await start({}, tick).drain()
  expect(settings()).toEqual(before)
})

it('waits, inside a listener, for one whose own drain() has ended', async () => {
  const log = []
  const dispatcher = new EventDispatcher()
  const early = async () => {
    await dispatcher.drain()
    dispatcher.dispatch('drained')
    await tick()
    log.push('early')
  }
  dispatcher.on('saved', early, { background: true })
  dispatcher.on('drained', () => dispatcher.drain().then(() => log.push('late')), {
    background: true,
  })
  dispatcher.dispatch('saved')
  await dispatcher.drain()
  expect(log).toEqual(['early', 'late'])
})

it('waits, from outside, for a listener that drains itself', async () => {
  const done = vi.fn()
  const dispatcher = new EventDispatcher()
  dispatcher.on('saved', () => dispatcher.drain().then(tick).then(done), { background: true })
  dispatcher.dispatch('saved')
  await dispatcher.drain()
  expect(done).toHaveBeenCalled()
})

it('tells onBackground of no listener that has ended at once', () => {
  const onBackground = vi.fn()
  start({ onBackground }, () => 'done')
  expect(onBackground).not.toHaveBeenCalled()
})

it('logs a throw of onBackground, and still waits for the listener', async () => {
  const log = vi.spyOn(console, 'error').mockImplementation(() => {})
  const done = vi.fn()
  await start({ onBackground: () => JSON.parse('broken') }, () => tick().then(done)).drain()
  expect(log.mock.calls).toEqual([[expect.any(String), 'a task', expect.any(SyntaxError)]])
  expect(done).toHaveBeenCalled()
})

it('logs nothing for a listener that succeeds', async () => {
  const log = vi.spyOn(console, 'error')
  await start({}, tick).drain()
  expect(log).not.toHaveBeenCalled()
})
