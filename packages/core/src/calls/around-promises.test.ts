import { describe, expect, it, vi } from 'vitest'
import { EventDispatcher } from '../index.ts'
import { tick, withCode } from '../testing.ts'

const boom = new Error('boom')
const never = () => new Promise(() => {})

/** A plain method whose calls run `bodies` one after another, inside `listeners`. */
function setUp(listeners, ...bodies) {
  const dispatcher = new EventDispatcher()
  const signals = []
  for (const listener of listeners) dispatcher.on('around:s.run', listener)
  const run = dispatcher.hook('s.run', () => bodies.shift()())
  const noteSignals = () => dispatcher.on('before:s.run', ({ signal }) => void signals.push(signal))
  return { dispatcher, run, noteSignals, reasons: () => signals.map((it) => it.reason) }
}

describe.each([
  ['returns', (_event, next) => next()],
  ['leaves on the event', (_event, next) => void next()],
  ['returns after reading its signal', (event, next) => event.signal && next()],
])('an around listener that %s the promise of next()', (_, listener) => {
  it('gives the caller that very promise', () => {
    const promise = Promise.resolve()
    expect(setUp([listener], () => promise).run()).toBe(promise)
  })

  it('does not start a lazy one', async () => {
    const lazy = Object.assign(new (class extends Promise {})(() => {}), { then: vi.fn() })
    setUp([listener], () => lazy).run()
    await tick()
    expect(lazy.then).not.toHaveBeenCalled()
  })
})

describe('an around listener that returns a promise of its own', () => {
  it('is refused if the method has returned a plain value', () => {
    const { run } = setUp([(_event, next) => (next(), Promise.resolve())], () => 1)
    expect(run).toThrow(withCode('ASYNC_LISTENER'))
  })

  it('answers with a promise that it has assigned', async () => {
    const listener = (event, next) => ((event.result = next().then((row) => `${row}!`)), tick())
    expect(await setUp([listener], async () => 'row').run()).toBe('row!')
  })

  it('has a value that it assigned too early replaced by the result of next()', async () => {
    const listener = (event, next) => (next(), (event.result = 'early'), tick())
    expect(await setUp([listener], async () => 'row').run()).toBe('row')
  })

  it('has the call wait for a next() that ends later than it does', async () => {
    const listener = (_event, next) => (next(), Promise.resolve())
    const { dispatcher, run } = setUp([listener], async () => 'secret')
    dispatcher.on('after:s.run', () => tick().then(() => false), { guard: true })
    await expect(run()).rejects.toThrow(withCode('GUARD_REFUSED'))
  })

  it('refuses as a guard by resolving to false', async () => {
    const { dispatcher, run } = setUp([], async () => 'secret')
    dispatcher.on('around:s.run', (_event, next) => next().then(() => false), { guard: true })
    await expect(run()).rejects.toThrow(withCode('GUARD_REFUSED'))
  })

  it('cannot call next() once that promise has settled', async () => {
    let kept
    await setUp([(_event, next) => (kept = next)().then()], tick).run()
    expect(kept).toThrow(withCode('NEXT_NOT_CALLED'))
  })

  it('gives up a retry that still runs when it fails', async () => {
    const retry = (next) => Promise.race([next(), Promise.reject(boom)])
    const listener = (_event, next) => next().catch(() => retry(next))
    const { run, noteSignals, reasons } = setUp([listener], () => Promise.reject(Error()), never)
    noteSignals()
    await expect(run()).rejects.toBe(boom)
    expect(reasons().at(-1)).toBe(boom)
  })
})

it.each([
  ['a value', () => 1, (_event, next) => (next(), JSON.parse('broken'))],
  ['a promise', tick, (_event, next) => next().then(JSON.parse)],
])('gives nothing up by a throw after next() has ended with %s', async (_, body, listener) => {
  const { run, noteSignals, reasons } = setUp([listener], body)
  noteSignals()
  await expect(async () => run()).rejects.toThrow(SyntaxError)
  expect(reasons()).toEqual([undefined])
})

it('lets a guard refuse at once while the promise of next() is pending', () => {
  const { dispatcher, run } = setUp([], never)
  dispatcher.on('around:s.run', (_event, next) => (next(), false), { guard: true })
  expect(run).toThrow(withCode('GUARD_REFUSED'))
})

it('throws the reason from the next() of a retry inside an attempt that was given up', async () => {
  const body = vi.fn(tick)
  let retry
  const { run } = setUp(
    [
      (_event, next) => Promise.race([next(), Promise.reject(boom)]),
      (_event, next) => (retry = next)(),
    ],
    body,
    body,
  )
  await expect(run()).rejects.toBe(boom)
  expect(retry).toThrow(boom)
  expect(body).toHaveBeenCalledOnce()
})
