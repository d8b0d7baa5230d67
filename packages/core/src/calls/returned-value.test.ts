import { runInNewContext } from 'node:vm'
import { describe, expect, it, vi } from 'vitest'
import { EventDispatcher } from '../index.ts'
import { withCode } from '../testing.ts'

it.each(['before', 'after', 'error'])('awaits no plain listener in %s', async (phase) => {
  const dispatcher = new EventDispatcher()
  const ran = []
  dispatcher.on(`${phase}:s.run`, () => queueMicrotask(() => ran.push('microtask')))
  dispatcher.on(`${phase}:s.run`, () => void ran.push('next listener'))
  const body = () => phase === 'error' && JSON.parse('broken')
  await Promise.allSettled([dispatcher.hook('s.run', body, { async: true })()])
  expect(ran).toEqual(['next listener', 'microtask'])
})

it('refuses an async function as a listener of a synchronous method', () => {
  const dispatcher = new EventDispatcher()
  dispatcher.on('before:s.run', async () => {})
  expect(dispatcher.hook('s.run', () => {})).toThrow(withCode('ASYNC_LISTENER', 'method async'))
})

describe.each([false, true])('a guard of a call with async: %s', (async) => {
  const denied = new Error('denied')
  function setUp(phase, guard, body = (input) => input) {
    const dispatcher = new EventDispatcher()
    dispatcher.on(`${phase}:s.run`, guard, { guard: true })
    const run = dispatcher.hook('s.run', body, { async })
    return { dispatcher, call: async (input?) => run(input) }
  }

  it.each(['around', 'before', 'after'])('refuses in %s by returning an error', async (phase) => {
    await expect(setUp(phase, () => denied).call()).rejects.toBe(denied)
  })

  it('refuses by returning an error of another realm', async () => {
    const foreign = runInNewContext('new Error()')
    await expect(setUp('before', () => foreign).call()).rejects.toBe(foreign)
  })

  it.each([
    ['around', (_event, next) => next()],
    ['before', ({ args }) => args[0]],
    ['after', ({ result }) => result],
  ])("does not refuse in %s by handing back the call's own error object", async (phase, guard) => {
    expect(await setUp(phase, guard).call(denied)).toBe(denied)
  })

  it('does not cancel a recovery by handing back the error', async () => {
    const guard = (event) => ((event.result = 'saved'), event.error)
    expect(await setUp('error', guard, () => JSON.parse('broken')).call()).toBe('saved')
  })

  it.each([new Response('No', { status: 401 }), {}, 0, null])(
    'passes by returning %o',
    async (value) => {
      expect(await setUp('before', () => value).call('input')).toBe('input')
    },
  )

  it('is the only kind of listener whose error counts', async () => {
    const { dispatcher, call } = setUp('before', () => true)
    dispatcher.on('before:s.run', () => denied)
    expect(await call('input')).toBe('input')
  })

  it('is known to an observer as having refused', async () => {
    const { dispatcher, call } = setUp('before', () => denied)
    const end = vi.fn()
    const within = (work) => work()
    dispatcher.observe({ begin: () => ({ within, end() {}, step: () => ({ within, end }) }) })
    await expect(call()).rejects.toBe(denied)
    expect(end.mock.calls).toEqual([[{ value: denied, refused: true }]])
  })
})

it('lets a guard of a custom event refuse by an error, unless that is the payload', () => {
  const dispatcher = new EventDispatcher()
  const denied = new Error('denied')
  dispatcher.on('failed', () => denied, { guard: true })
  expect(() => dispatcher.dispatch('failed')).toThrow(denied)
  expect(dispatcher.dispatch('failed', denied).payload).toBe(denied)
})

describe.each([{}, { background: true }, { guard: true }])(
  'a listener with the options %o',
  (options) => {
    const builder = () => ({ then: vi.fn((resolve) => resolve('rows')) })

    it.each([false, true])("does not run the call's own builder, with async: %s", async (async) => {
      const dispatcher = new EventDispatcher()
      const [query, target] = [builder(), builder()]
      dispatcher.on('before:s.run', ({ args }) => args[0], options)
      dispatcher.on('before:s.run', (event) => event.target, options)
      dispatcher.on('sent', ({ payload }) => payload, options)
      await dispatcher.hook('s.run', () => {}, { async }).call(target, query)
      await dispatcher[async ? 'dispatchAsync' : 'dispatch']('sent', query)
      await dispatcher.drain()
      expect([query.then.mock.calls, target.then.mock.calls]).toEqual([[], []])
    })

    it('has a builder of its own run once', async () => {
      const dispatcher = new EventDispatcher()
      const insert = builder()
      dispatcher.on('before:s.run', () => insert, options)
      await dispatcher.hook('s.run', async () => {})()
      await dispatcher.drain()
      expect(insert.then).toHaveBeenCalledOnce()
    })
  },
)

it('awaits a native promise that a listener hands back, though it is an argument', async () => {
  const dispatcher = new EventDispatcher()
  dispatcher.on('before:s.run', ({ args }) => args[0])
  const run = dispatcher.hook('s.run', async (_promise) => {})
  await expect(run(Promise.reject(new Error('boom')))).rejects.toThrow('boom')
})
