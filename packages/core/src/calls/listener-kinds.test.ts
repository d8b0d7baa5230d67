// Compiled code has its own source for each kind of listener and call.
import { describe, expect, it, vi } from 'vitest'
import { EventDispatcher, Hookable, On } from '../index.ts'
import { tick, withCode } from '../testing.ts'

const boom = new Error('boom')
const handOn = (_event, next) => next()

describe.each([false, true])('a call with async: %s', (async) => {
  function setUp(body = (...args) => args) {
    const dispatcher = new EventDispatcher()
    const on = (phase, listener, options?) => dispatcher.on(`${phase}:s.run`, listener, options)
    return { dispatcher, on, run: dispatcher.hook('s.run', body, { async }) }
  }

  it.each([{ when: () => false }, { target: {} }])(
    'goes on to before when its last around listener is skipped by %o',
    async (options) => {
      const { on, run } = setUp()
      on('around', () => JSON.parse('broken'), options)
      on('before', (event) => void (event.args = [event.name]))
      expect(await run()).toEqual(['before:s.run'])
    },
  )

  it('is in the around phase for each of three around listeners', async () => {
    const { on, run } = setUp()
    for (const _ of [1, 2, 3]) on('around', (event, next) => (event.args.push(event.phase), next()))
    expect(await run()).toEqual(['around', 'around', 'around'])
  })

  it('runs the around listeners inside one that stops propagation', async () => {
    const { on, run } = setUp()
    on('around', (event, next) => (event.stopPropagation(), next()))
    on('around', (event, next) => (event.args.push('inner'), next()))
    expect(await run()).toEqual(['inner'])
  })

  it.each([0, 2, 17])('keeps this and any arguments inside around, after %i', async (count) => {
    const { on, run } = setUp(function (...args) {
      return [this, ...args]
    })
    on('around', handOn)
    on('around', handOn)
    for (const length of [count, 1, 3, 20]) {
      const args = Array.from({ length }, (_, index) => index)
      expect(await run.apply('target', args)).toEqual(['target', ...args])
    }
  })

  it('passes on an argument that a listener has appended', async () => {
    const { on, run } = setUp()
    on('before', ({ args }) => void args.push(2))
    expect(await run(1)).toEqual([1, 2])
  })

  it.each([null, undefined, 0, 'then'])('returns %o through around and after', async (value) => {
    const { on, run } = setUp(() => value)
    on('around', handOn)
    on('after', () => value)
    expect(await run()).toBe(value)
  })

  it.each([{}, { once: true }, { when: () => true }])(
    'is refused by a guard class with %o',
    async (options) => {
      const { dispatcher, run } = setUp()
      class Guards {
        verdict = false
        @On('before:s.run', { guard: true, ...options })
        check() {
          return this.verdict
        }
      }
      dispatcher.subscribe(new Guards())
      await expect(async () => run()).rejects.toThrow(withCode('GUARD_REFUSED', 'Guards.check'))
    },
  )

  it.each([{}, { once: true }])('builds no instance for a stopped listener with %o', (options) => {
    const { dispatcher, on, run } = setUp()
    class Audit {
      @On('before:s.run', options)
      record() {}
    }
    const resolve = vi.fn()
    on('before', (event) => event.stopPropagation())
    dispatcher.subscribe(Audit, resolve)
    run()
    expect(resolve).not.toHaveBeenCalled()
  })

  it.each([{}, { once: true }, { background: true }])(
    'asks the "when" of a listener with %o once',
    async (options) => {
      const { on, run } = setUp()
      const [when, listener] = [vi.fn(() => true), vi.fn()]
      on('before', listener, { when, ...options })
      await run()
      expect([when.mock.calls.length, listener.mock.calls.length]).toEqual([1, 1])
    },
  )

  it('reports the error of a background listener\'s "when", and goes on', async () => {
    const onError = vi.fn()
    const dispatcher = new EventDispatcher({ onError })
    const when = () => JSON.parse('broken')
    const listener = vi.fn()
    dispatcher.on('before:s.run', listener, { when, background: true, name: 'mail' })
    expect(await dispatcher.hook('s.run', () => 1, { async })()).toBe(1)
    expect(listener).not.toHaveBeenCalled()
    expect(onError.mock.calls).toMatchObject([
      [expect.any(SyntaxError), { event: { method: 'run' }, listener: { name: 'mail' } }],
    ])
  })

  it('is refused by a guard that returns false for a result of false', async () => {
    const { on, run } = setUp(() => false)
    on('after', () => false, { guard: true })
    await expect(async () => run()).rejects.toThrow(withCode('GUARD_REFUSED', '"after:s.run"'))
  })

  it('is refused by an error that has a tag of its own', async () => {
    const { on, run } = setUp()
    const denied = new DOMException('denied')
    on('before', () => denied, { guard: true })
    await expect(async () => run()).rejects.toBe(denied)
  })
})

it.each([{}, { once: true }])('awaits what an async listener with %o assigns', async (options) => {
  const dispatcher = new EventDispatcher()
  const seen = []
  dispatcher.on('after:s.run', async (event) => void (event.result = tick().then(() => 1)), options)
  dispatcher.on('after:s.run', ({ result }) => void seen.push(result))
  await dispatcher.hook('s.run', async () => {})()
  expect(seen).toEqual([1])
})

it('waits for a slow error listener to recover', async () => {
  const dispatcher = new EventDispatcher()
  dispatcher.on('error:s.run', (event) => tick().then(() => (event.result = 'saved')))
  expect(await dispatcher.hook('s.run', async () => Promise.reject(boom))()).toBe('saved')
})

it.each(['around', 'before'])(
  'is refused in %s by a guard that assigns a promise',
  async (phase) => {
    const dispatcher = new EventDispatcher()
    const guard = async (event, next) => (await next?.(), (event.result = tick()), boom)
    dispatcher.on(`${phase}:s.run`, guard, { guard: true })
    await expect(dispatcher.hook('s.run', async () => {})()).rejects.toBe(boom)
  },
)

it('does not run the builder of the call that a listener hands back with a promise', async () => {
  const dispatcher = new EventDispatcher()
  const query = { then: vi.fn((resolve) => resolve()) }
  dispatcher.on('before:s.run', (event) => ((event.result = tick()), event.args[0]))
  await dispatcher.hook('s.run', async (_query) => {})(query)
  expect(query.then).not.toHaveBeenCalled()
})

it('rejects, and does not throw, when an around listener of an async call throws', async () => {
  const dispatcher = new EventDispatcher()
  const run = dispatcher.hook('s.run', async () => {})
  const fail = () => JSON.parse('broken')
  const remove = dispatcher.on('around:s.run', fail)
  await expect(run()).rejects.toThrow(SyntaxError)
  remove()
  dispatcher.on('around:s.run', handOn, { when: fail })
  await expect(run()).rejects.toThrow(SyntaxError)
})

it('refuses an async around listener of a synchronous method behind a plain one', () => {
  const dispatcher = new EventDispatcher()
  const body = vi.fn()
  dispatcher.on('around:s.run', handOn)
  dispatcher.on('around:s.run', async (_event, next) => next())
  expect(dispatcher.hook('s.run', body)).toThrow(withCode('ASYNC_LISTENER'))
  expect(body).not.toHaveBeenCalled()
})

it('asks "cancelled" once for a promise, and never without listeners', async () => {
  const dispatcher = new EventDispatcher()
  const cancelled = vi.fn(() => false)
  const run = dispatcher.hook('s.run', (_input) => tick(), { cancelled })
  await run('unheard')
  dispatcher.on('after:s.run', () => {})
  await run('heard')
  expect(cancelled.mock.calls).toEqual([['heard']])
})

it.each([false, true])('asks no "when" of a used-up listener, renamed: %s', (isRenamed) => {
  const dispatcher = new EventDispatcher()
  @Hookable('s', { dispatcher, renamed: { old: 'run' } })
  class Service {
    run() {}
  }
  const when = vi.fn(() => true)
  const method = isRenamed ? 'old' : 'run'
  dispatcher.on([`before:s.${method}`, `after:s.${method}`], () => {}, { once: true, when })
  new Service().run()
  expect(when.mock.calls).toMatchObject([[{ method }]])
})
