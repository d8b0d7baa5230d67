import { afterEach, describe, expect, it, vi } from 'vitest'
import { EventDispatcher } from '../index.ts'
import { tick, withCode } from '../testing.ts'

afterEach(() => vi.restoreAllMocks())

it('logs the failure of a listener that had no event', async () => {
  const log = vi.spyOn(console, 'error').mockImplementation(() => {})
  const dispatcher = new EventDispatcher()
  const boom = new Error('boom')
  dispatcher.on('saved', () => {}, { name: 'mail' })
  dispatcher.reportError(boom, { listener: dispatcher.getListeners('saved')[0] })
  await dispatcher.drain()
  expect(log.mock.calls).toEqual([[expect.any(String), expect.stringContaining('"mail"'), boom]])
})

describe.each([false, true])('drain() inside a background listener, observed: %s', (isObserved) => {
  it.each([
    ['at once', () => {}],
    ['after an await', tick],
  ])('waits for the others and not for itself, %s', async (_, pause) => {
    const dispatcher = new EventDispatcher()
    const watch = { within: (work) => work(), end() {} }
    if (isObserved) dispatcher.observe({ begin: () => ({ ...watch, step: () => watch }) })
    const log = []
    const other = () =>
      tick()
        .then(tick)
        .then(tick)
        .then(() => log.push('other'))
    const flush = async () => {
      const pending = pause()
      if (pending) await pending
      await dispatcher.drain()
      log.push('flushed')
    }
    for (const listener of [other, flush, flush])
      dispatcher.on('saved', listener, { background: true })
    dispatcher.dispatch('saved')
    await dispatcher.drain()
    expect(log).toEqual(['other', 'flushed', 'flushed'])
  })
})

describe('drain({ signal })', () => {
  it('names the listeners that still run when it aborts', async () => {
    const dispatcher = new EventDispatcher()
    dispatcher.on('saved', () => new Promise(() => {}), { background: true, name: 'stuck' })
    dispatcher.on('saved', async () => {}, { background: true, name: 'quick' })
    dispatcher.dispatch('saved')
    const signal = AbortSignal.timeout(1)
    const error = await dispatcher.drain({ signal }).catch((error) => error)
    expect(error).toEqual(withCode('DRAIN_ABORTED', '"stuck"'))
    expect([error.message.includes('quick'), error.cause]).toEqual([false, signal.reason])
  })

  it('resolves if nothing runs, though the signal has aborted', async () => {
    await expect(
      new EventDispatcher().drain({ signal: AbortSignal.abort() }),
    ).resolves.toBeUndefined()
  })

  it('refuses what is no signal', () => {
    expect(() => new EventDispatcher().drain({ signal: 5000 })).toThrow(
      withCode('INVALID_ARGUMENT'),
    )
  })
})

it('hands onBackground each run, and each of onError, as promises that never reject', async () => {
  const [promises, failures] = [[], []]
  const dispatcher = new EventDispatcher({
    onBackground: (promise) => promises.push(promise),
    onError: (error) => tick().then(() => failures.push(error.message)),
  })
  dispatcher.on('saved', () => tick().then(() => JSON.parse('')), { background: true })
  dispatcher.dispatch('saved')
  expect(promises).toHaveLength(1)
  for (const promise of promises) await promise
  expect(failures).toEqual(['Unexpected end of JSON input'])
})
