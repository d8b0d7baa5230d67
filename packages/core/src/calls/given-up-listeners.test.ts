import { describe, expect, it, vi } from 'vitest'
import { EventDispatcher } from '../index.ts'
import { tick } from '../testing.ts'

const [tooSlow, boom] = [new Error('too slow'), new Error('boom')]

describe.each([
  ['an async function', (wait) => async () => await wait],
  ['a function that returns a promise', (wait) => () => wait],
])('an attempt that is given up while it awaits %s', (_, waitFor) => {
  /** The call recovers from a time limit, and stays open until the slow listener has ended. */
  function setUp(phase, options?) {
    const dispatcher = new EventDispatcher()
    const on = (phase, listener, options?) => dispatcher.on(`${phase}:s.run`, listener, options)
    let release
    on('around', async (event, next) => {
      await next().catch(() => (event.result = 'fallback'))
      release()
      await tick()
    })
    on('around', (_event, next) =>
      Promise.race([next(), tick().then(() => Promise.reject(tooSlow))]),
    )
    const slow = new Promise((resolve) => (release = resolve))
    const body = vi.fn(async () => (phase === 'error' ? Promise.reject(boom) : 'body'))
    const call = (end = () => {}, ...later) => {
      on(phase, waitFor(slow.then(end)), options)
      for (const [phase, listener] of later) on(phase, listener)
      return dispatcher.hook('s.run', body)()
    }
    return { body, call }
  }

  it('starts no body after its last before listener', async () => {
    const { body, call } = setUp('before')
    expect([await call(), body.mock.calls]).toEqual(['fallback', []])
  })

  it.each([
    ['after', { result: 'body', error: undefined }],
    ['error', { result: undefined, error: boom }],
  ])('runs the rest of %s on a copy', async (phase, expected) => {
    const seen = []
    const later = (event) => {
      seen.push({ phase: event.phase, result: event.result, error: event.error })
      event.result = 'late'
    }
    expect(await setUp(phase).call(undefined, [phase, later])).toBe('fallback')
    expect(seen).toEqual([{ phase, ...expected }])
  })

  it.each(['before', 'after', 'error'])('keeps a late throw in %s to itself', async (phase) => {
    const errors = []
    const note = ({ error }) => void errors.push(error)
    const answer = await setUp(phase).call(() => JSON.parse('broken'), ['error', note])
    expect([answer, errors]).toEqual(['fallback', [expect.any(SyntaxError)]])
  })

  it("judges a guard's late verdict on the copy", async () => {
    const errors = []
    const note = ({ error }) => void errors.push(error)
    expect(await setUp('after', { guard: true }).call(() => false, ['error', note])).toBe(
      'fallback',
    )
    expect(errors).toMatchObject([{ code: 'GUARD_REFUSED' }])
  })
})

describe.each([false, true])('the signals of a call with async: %s', (async) => {
  it('are one for an outer around listener and one for all inside the innermost', async () => {
    const dispatcher = new EventDispatcher()
    const signals = []
    dispatcher.on('around:s.run', ({ signal }, next) => (signals.push(signal), next()))
    dispatcher.on('around:s.run', (_event, next) => next())
    dispatcher.on(['before:s.run', 'after:s.run'], ({ signal }) => void signals.push(signal))
    await dispatcher.hook('s.run', () => {}, { async })()
    expect([signals.length, new Set(signals).size]).toEqual([3, 2])
  })

  it('all abort inside the around listener that gives up', async () => {
    const dispatcher = new EventDispatcher()
    const signals = []
    dispatcher.on('around:s.run', (_event, next) => (next(), JSON.parse('broken')))
    for (const _ of [1, 2]) dispatcher.on('around:s.run', (_event, next) => next())
    dispatcher.on('before:s.run', ({ signal }) => void signals.push(signal))
    const run = dispatcher.hook('s.run', () => new Promise(() => {}), { async })
    await expect(async () => run()).rejects.toThrow(SyntaxError)
    expect(signals.map(({ reason }) => reason)).toEqual([expect.any(SyntaxError)])
  })
})
