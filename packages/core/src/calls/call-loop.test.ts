import { describe, expect, it, vi } from 'vitest'
import { EventDispatcher, Hookable } from '../index.ts'
import { tick, withCode } from '../testing.ts'

const boom = new Error('boom')
const throwing = (error) => () => {
  throw error
}

describe.each(['sync', 'async'])('a %s call', (kind) => {
  function setUp(body = (n) => n * 2) {
    const dispatcher = new EventDispatcher()
    const log = []
    const traced = function (...args) {
      log.push('body')
      return body.apply(this, args)
    }
    class Service {
      sync(...args) {
        return traced.apply(this, args)
      }
      async async(...args) {
        await tick()
        return traced.apply(this, args)
      }
    }
    const service = new (Hookable('s', { dispatcher })(Service))()
    return {
      dispatcher,
      service,
      log,
      call: async (...args) => service[kind](...args),
      on: (phase, listener, options) => dispatcher.on(`${phase}:s.${kind}`, listener, options),
      note: (text) => () => void log.push(text),
    }
  }

  /** An around listener written once for both kinds: `yield` stands for `await`. */
  const steps = (generator) => (event, next) => {
    const iterator = generator(event, next)
    const resume = (method, input) => {
      const { done, value } = iterator[method](input)
      if (done) return value
      if (kind === 'sync') return resume('next', value)
      return value.then(
        (it) => resume('next', it),
        (it) => resume('throw', it),
      )
    }
    return resume('next')
  }

  it('carries one event through around, before, body and after', async () => {
    const { on, call, log, service, dispatcher } = setUp()
    const events = new Set()
    const see = (event) => {
      events.add(event)
      log.push(`${event.name} ${event.phase} ${event.hasResult} ${event.result} ${event.state.n}`)
      event.state.n = (event.state.n ?? 0) + 1
    }
    on('after', see)
    on('before', see)
    on('error', see)
    on(
      'around',
      steps(function* (event, next) {
        see(event)
        log.push(yield next())
        see(event)
      }),
    )

    expect(await call(2)).toBe(4)
    expect(log).toEqual([
      `around:s.${kind} around false undefined undefined`,
      `before:s.${kind} before false undefined 1`,
      'body',
      `after:s.${kind} after true 4 2`,
      4,
      `around:s.${kind} around true 4 3`,
    ])
    const [event, ...others] = events
    expect(others).toEqual([])
    expect(event).toMatchObject({
      service: 's',
      method: kind,
      isAsync: kind === 'async',
      args: [2],
    })
    expect(event.target).toBe(service)
    expect(event.dispatcher).toBe(dispatcher)
  })

  it('gives each call a fresh state', async () => {
    const { on, call } = setUp()
    on('before', (event) => void (event.result = event.state.seen = (event.state.seen ?? 0) + 1))
    expect([await call(), await call()]).toEqual([1, 1])
  })

  it('passes changed arguments on, and shows after what the body received', async () => {
    const { on, call, log } = setUp((...args) => args.join())
    on('before', (event) => void (event.args[0] += 1))
    on('before', (event) => void (event.args = [...event.args, 'x']))
    on('after', (event) => void log.push(event.args))
    expect(await call(1)).toBe('2,x')
    expect(log).toEqual(['body', [2, 'x']])
  })

  it("leaves the caller's object alone when an argument is assigned", async () => {
    const { on, call } = setUp((user) => user.password)
    on('before', (event) => void (event.args[0] = { ...event.args[0], password: 'hash' }))
    const user = { password: 'plain' }
    expect([await call(user), user.password]).toEqual(['hash', 'plain'])
  })

  it('passes exactly the arguments that were given', async () => {
    const { on, call, note } = setUp((...args) => args)
    on('before', note('before'))
    for (const args of [[], [undefined], [1, 2, 3], Array(40).fill(7), []]) {
      expect(await call(...args)).toStrictEqual(args)
    }
  })

  it.each([undefined, null, 0, false, ''])(
    'skips the body, and only that, for the result %o',
    async (value) => {
      const { on, call, log, note } = setUp()
      on('before', (event) => void (event.result = value))
      on('before', note('before'))
      on('after', note('after'))
      expect(await call(1)).toBe(value)
      expect(log).toEqual(['before', 'after'])
    },
  )

  it('returns the result that after assigns, and ignores what listeners return', async () => {
    const { on, call } = setUp()
    on('before', () => false)
    on('after', (event) => void (event.result += 1))
    on('after', () => 99)
    expect(await call(1)).toBe(3)
  })

  it('runs a handler in place of the body, with the same this', async () => {
    const { on, call, service } = setUp()
    on('before', (event) => {
      const body = event.handler
      event.handler = function (n) {
        expect(this).toBe(service)
        return body.call(this, n + 10)
      }
    })
    expect(await call(1)).toBe(22)
  })

  it.each([
    ['args', { 0: 1 }],
    ['handler', 'none'],
  ])('refuses an unusable %s', async (key, value) => {
    const { on, call } = setUp()
    on('before', (event) => void (event[key] = value))
    await expect(call(1)).rejects.toThrow(withCode('INVALID_ARGUMENT', key))
  })

  it.each(['before', 'after', 'error'])('stops %s alone, but no guard', async (stopped) => {
    const { on, call, log, note } = setUp()
    on(stopped, (event) => event.stopPropagation())
    for (const phase of ['before', 'after', 'error']) {
      on(phase, note(phase))
      on(phase, note(`${phase} guard`), { guard: true })
    }
    on('after', throwing(boom), { guard: true })
    await expect(call(1)).rejects.toBe(boom)
    const all = ['before', 'before guard', 'body', 'after', 'after guard', 'error', 'error guard']
    expect(log).toEqual(all.filter((it) => it !== stopped))
  })

  it('fails when a guard returns false, also for a cached result', async () => {
    const { on, call, log } = setUp()
    on('before', (event) => {
      event.result = 'cached'
      event.stopPropagation()
    })
    on('before', (event) => (event.args[0] ? undefined : false), { guard: true, name: 'admins' })
    expect(await call(true)).toBe('cached')
    await expect(call(false)).rejects.toThrow(withCode('GUARD_REFUSED', '"admins"'))
    expect(log).toEqual([])
  })

  describe('that throws', () => {
    it.each([
      ['before', ['error']],
      ['body', ['before', 'body', 'error']],
      ['after', ['before', 'body', 'error']],
    ])('in %s skips the rest and gives the caller the same error', async (where, expected) => {
      const { on, call, log, note } = setUp(where === 'body' ? throwing(boom) : undefined)
      if (where !== 'body') on(where, throwing(boom))
      on('before', note('before'))
      on('after', note('after'), { guard: true })
      on(
        'error',
        (event) =>
          void log.push(
            event.error === boom && !event.hasResult && event.result === undefined && event.phase,
          ),
      )
      await expect(call(1)).rejects.toBe(boom)
      expect(log).toEqual(expected)
    })

    it('passes on what is no Error', async () => {
      const { on, call, note } = setUp(throwing(undefined))
      on('error', note('error'))
      await expect(call()).rejects.toBeUndefined()
    })

    it('recovers with a result, running the other error listeners but not after', async () => {
      const { on, call, log, note } = setUp(throwing(boom))
      on('error', (event) => void (event.result = undefined))
      on('error', note('error'))
      on('after', note('after'))
      expect(await call()).toBeUndefined()
      expect(log).toEqual(['body', 'error'])
    })

    it.each([
      ['throwing', throwing],
      ['assigning', (error) => (event) => void (event.error = error)],
    ])('has its error replaced and its recovery cancelled by %s', async (_, replace) => {
      const { on, call, log } = setUp(throwing(boom))
      const better = new Error('better')
      on('error', (event) => void (event.result = 'saved'))
      on('error', replace(better))
      on('error', (event) => void log.push(event.error, event.hasResult))
      await expect(call()).rejects.toBe(better)
      expect(log).toEqual(['body', better, false])
      expect(better.cause).toBe(boom)
      expect(Object.keys(better)).toEqual([])
    })

    it('adds no cause to a frozen, caused, rethrown or unwrapped error', async () => {
      const root = new Error('root')
      const wrapped = new Error('wrapped', { cause: new Error('middle', { cause: root }) })
      const cases = [
        [Object.freeze(new Error('frozen')), undefined],
        [new Error('caused', { cause: 'own' }), 'own'],
        [{ plain: true }, undefined],
        [root, undefined],
        [wrapped, wrapped.cause],
      ]
      for (const [replacement, cause] of cases) {
        const { on, call } = setUp(throwing(wrapped))
        on('error', throwing(replacement))
        await expect(call()).rejects.toBe(replacement)
        expect(replacement.cause).toBe(cause)
      }
    })

    it("gives an error that serves many calls none of another call's failure", async () => {
      const { on, call } = setUp((user) => throwing(new Error(`no key for ${user}`))())
      const denied = new Error('denied')
      on('error', throwing(denied))
      const causes = []
      for (const user of 'abc') await call(user).catch(({ cause }) => causes.push(cause?.message))
      expect(causes).toEqual(['no key for a', undefined, undefined])
    })

    it('is not what assigning event.error outside the error phase does', async () => {
      const { on, call } = setUp()
      on('after', (event) => void (event.error = boom))
      expect(await call(1)).toBe(2)
    })
  })

  describe('with around listeners', () => {
    it('nests them by priority, and lets them change arguments and the result', async () => {
      const { on, call } = setUp((text) => `${text}|`)
      for (const [mark, priority] of [
        ['b', 0],
        ['a', 1],
      ]) {
        on(
          'around',
          steps(function* (event, next) {
            event.args[0] += mark
            yield next()
            event.result += mark
          }),
          { priority },
        )
      }
      on('around', throwing(boom), { priority: 5, when: () => false })
      expect(await call('')).toBe('ab|ba')
    })

    it('starts each attempt afresh and puts the arguments back', async () => {
      let attempts = 0
      const { on, call, log } = setUp()
      on(
        'around',
        steps(function* (event, next) {
          event.result = 'dropped'
          try {
            yield next()
          } catch (error) {
            log.push(error, event.args[0], event.phase, event.propagationStopped)
            yield next()
          }
        }),
      )
      on('before', (event) => {
        log.push([event.hasResult, event.result, event.error, ++event.args[0]])
        if (attempts++ === 0) event.handler = throwing(boom)
      })
      on('error', (event) => event.stopPropagation())
      expect(await call(1)).toBe(4)
      const fresh = [false, undefined, undefined, 2]
      expect(log).toEqual([fresh, boom, 1, 'around', false, fresh, 'body'])
    })

    it('runs error listeners inside next(), and not for a throw of its own', async () => {
      const { on, call, log } = setUp(throwing(boom))
      const own = new Error('own')
      on('error', (event) => {
        log.push(event.error)
        event.result = 'saved'
      })
      on(
        'around',
        steps(function* (_, next) {
          log.push(yield next())
          throw own
        }),
      )
      await expect(call()).rejects.toBe(own)
      expect(log).toEqual(['body', boom, 'saved'])
    })

    it('throws if one ends without next(), and refuses a late next()', async () => {
      const { on, call, log } = setUp()
      let late
      on(
        'around',
        (event, next) => {
          event.result = 1
          late = next
        },
        { name: 'cache' },
      )
      await expect(call()).rejects.toThrow(withCode('NEXT_NOT_CALLED', '"cache"'))
      expect(late).toThrow(withCode('NEXT_NOT_CALLED'))
      expect(log).toEqual([])
    })

    it('fails when one is a guard and returns false', async () => {
      const { on, call } = setUp()
      on('around', () => false, { guard: true })
      await expect(call()).rejects.toThrow(withCode('GUARD_REFUSED'))
    })
  })

  it('runs the listeners that were registered when it began', async () => {
    const { on, call, log, note } = setUp()
    const removeSelf = on('before', () => {
      removeSelf()
      removeLater()
      on('before', note('new before'))
      on('after', note('new after'))
    })
    on('before', note('neighbour'))
    const removeLater = on('after', note('removed'))
    await call()
    await call()
    expect(log).toEqual([
      'neighbour',
      'body',
      'removed',
      'neighbour',
      'new before',
      'body',
      'new after',
    ])
  })

  it('runs a once listener once, however calls nest and overlap', async () => {
    const { on, call, service } = setUp()
    const once = vi.fn()
    on('before', (event) => void (event.args[0] > 0 && service[kind](event.args[0] - 1)))
    on('after', once, { once: true })
    await Promise.all([call(2), call(1)])
    await tick()
    expect(once).toHaveBeenCalledTimes(1)
  })
})

describe('an async method', () => {
  function setUp(body = async () => 'body', options) {
    const dispatcher = new EventDispatcher()
    return { dispatcher, run: dispatcher.hook('s.run', body, options), log: [] }
  }

  it('awaits listeners one after another, and each promise that they assign', async () => {
    const { dispatcher, run, log } = setUp()
    dispatcher.on('before:s.run', async () => {
      await tick()
      log.push('slow')
    })
    dispatcher.on('before:s.run', (event) => void (event.result = tick().then(() => 1)))
    dispatcher.on('before:s.run', (event) => void log.push(event.result))
    dispatcher.on('after:s.run', async (event) => void (event.result = Promise.resolve(2)))
    dispatcher.on('after:s.run', (event) => void log.push(event.result))
    expect(await run()).toBe(2)
    expect(log).toEqual(['slow', 1, 2])
  })

  it('treats an assigned promise that rejects as a throw of its listener', async () => {
    const { dispatcher, run, log } = setUp()
    dispatcher.on('before:s.run', (event) => void (event.result = Promise.reject(boom)))
    dispatcher.on('after:s.run', () => void log.push('after'))
    dispatcher.on(
      'error:s.run',
      async (event) => void (event.result = Promise.resolve(event.error)),
    )
    expect([await run(), log]).toEqual([boom, []])
  })

  it('is refused by a guard that resolves to false', async () => {
    const { dispatcher, run } = setUp()
    dispatcher.on('before:s.run', async () => false, { guard: true })
    await expect(run()).rejects.toThrow(withCode('GUARD_REFUSED'))
  })

  it('returns a promise when only the option says async, with or without listeners', async () => {
    const { dispatcher, run } = setUp((fail) => (fail ? throwing(boom)() : 1), { async: true })
    await expect(run()).resolves.toBe(1)
    await expect(run(true)).rejects.toBe(boom)
    dispatcher.on('before:s.run', async () => {})
    await expect(run()).resolves.toBe(1)

    const Service = Hookable('c', { dispatcher, async: ['load'] })(
      class {
        load() {
          return 2
        }
      },
    )
    await expect(new Service().load()).resolves.toBe(2)
  })

  it.each([
    ['plain', (_, next) => void next()],
    ['async', async (_, next) => void next()],
  ])('waits for a next() that a %s around listener did not await', async (_, listener) => {
    const { dispatcher, run } = setUp()
    dispatcher.on('around:s.run', listener)
    expect(await run()).toBe('body')
    dispatcher.on('before:s.run', () => tick().then(throwing(boom)))
    await expect(run()).rejects.toBe(boom)
  })

  it('lets an around listener give up on a slow attempt', async () => {
    const { dispatcher, run } = setUp(async () => {
      await tick()
      throw new Error('late')
    })
    dispatcher.on('around:s.run', async (_, next) => {
      void next()
      throw boom
    })
    await expect(run()).rejects.toBe(boom)
    await tick() // The late failure would fail this file as an unhandled rejection.
  })
})

describe('a synchronous method', () => {
  it('returns and throws at once', () => {
    const dispatcher = new EventDispatcher()
    const run = dispatcher.hook('s.run', (fail) => (fail ? throwing(boom)() : 1))
    dispatcher.on('*', () => {})
    dispatcher.on('around:*', (_, next) => next())
    expect(run()).toBe(1)
    expect(() => run(true)).toThrow(boom)
  })

  it.each(['around', 'before', 'after'])(
    'refuses a promise from a listener in %s',
    async (phase) => {
      const dispatcher = new EventDispatcher()
      const run = dispatcher.hook('s.run', () => 1)
      dispatcher.on(`${phase}:s.run`, () => Promise.reject(new Error('unhandled')), {
        name: 'mail',
      })
      expect(run).toThrow(withCode('ASYNC_LISTENER', `on "${phase}:s.run"`))
      expect(run).toThrow(/"mail" \(.*call-loop.test.ts:\d+:\d+\).*async.*background/)
      await tick()
    },
  )

  it('throws its own error past an async error listener, which ends in the background', async () => {
    const onError = vi.fn()
    const dispatcher = new EventDispatcher({ onError })
    const late = new Error('late')
    dispatcher.on('error:s.run', () => tick().then(throwing(late)), { name: 'mail' })
    expect(dispatcher.hook('s.run', throwing(boom))).toThrow(boom)
    await dispatcher.drain()
    expect(onError.mock.calls).toMatchObject([[late, { listener: { name: 'mail' } }]])
  })

  it('is not recovered while an async guard in error has yet to answer', () => {
    const dispatcher = new EventDispatcher()
    const run = dispatcher.hook('s.run', throwing(boom))
    dispatcher.on('error:s.run', (event) => void (event.result = 'saved'))
    dispatcher.on('error:s.run', async () => {})
    expect(run()).toBe('saved')
    dispatcher.on('error:s.run', async () => false, { guard: true })
    expect(run).toThrow(boom)
  })

  it('refuses a lazy thenable from a listener without starting it', () => {
    const dispatcher = new EventDispatcher()
    const then = vi.fn()
    dispatcher.on('before:s.run', () => ({ then }))
    expect(dispatcher.hook('s.run', () => 1)).toThrow(withCode('ASYNC_LISTENER'))
    expect(then).not.toHaveBeenCalled()
  })

  it.each([
    ['a thenable', { then() {} }],
    ['an iterator', (function* () {})()],
    ['an async iterator', (async function* () {})()],
  ])('takes %s as a plain result', (_, value) => {
    const dispatcher = new EventDispatcher()
    let seen
    dispatcher.on('after:s.run', (event) => void (seen = event.result))
    expect(dispatcher.hook('s.run', () => value)()).toBe(value)
    expect(seen).toBe(value)
  })

  describe('that returns a promise', () => {
    it('has after and error wait for it', async () => {
      const dispatcher = new EventDispatcher()
      const run = dispatcher.hook('s.run', (fail) =>
        fail ? Promise.reject(boom) : Promise.resolve(1),
      )
      const after = vi.fn(async (event) => void (event.result += await Promise.resolve(1)))
      dispatcher.on('after:s.run', after)
      expect(await run()).toBe(2)
      await expect(run(true)).rejects.toBe(boom)
      dispatcher.on('error:s.run', async (event) => void (event.result = event.error.message))
      expect(await run(true)).toBe('boom')
      expect(after).toHaveBeenCalledTimes(1)
    })

    it('has error wait when there is no after listener', async () => {
      const dispatcher = new EventDispatcher()
      dispatcher.on('error:s.run', (event) => void (event.result = 'saved'))
      expect(await dispatcher.hook('s.run', () => Promise.reject(boom))()).toBe('saved')
    })

    it('returns that very promise if nothing waits for it', () => {
      const dispatcher = new EventDispatcher()
      const promise = Promise.resolve()
      dispatcher.on('before:s.run', () => {})
      expect(dispatcher.hook('s.run', () => promise)()).toBe(promise)
    })

    it('lets an around listener hand on the promise of next()', async () => {
      const dispatcher = new EventDispatcher()
      dispatcher.on('around:s.run', (_event, next) => next())
      dispatcher.on('after:s.run', (event) => void (event.result += 1))
      expect(await dispatcher.hook('s.run', () => Promise.resolve(1))()).toBe(2)
    })

    it('shows after the arguments of the body, and lets around retry', async () => {
      const dispatcher = new EventDispatcher()
      let attempts = 0
      const run = dispatcher.hook('s.run', (n) =>
        attempts++ ? Promise.resolve(n) : Promise.reject(boom),
      )
      dispatcher.on('around:s.run', (event, next) => void (event.result = next().catch(next)))
      dispatcher.on('before:s.run', (event) => void (event.args[0] += 1))
      dispatcher.on('after:s.run', (event) => void (event.result = [event.result, event.args[0]]))
      expect(await run(1)).toEqual([2, 2])
    })
  })
})

describe.each([false, true])('an around listener of a call with async: %s', (async) => {
  function setUp(listener, body, options?) {
    const dispatcher = new EventDispatcher()
    dispatcher.on('around:s.run', listener, options)
    const run = dispatcher.hook('s.run', body, { async })
    return async () => run()
  }

  it('does not refuse as a guard by handing on a result of false', async () => {
    const call = setUp(
      (_event, next) => next(),
      () => false,
      { guard: true },
    )
    expect(await call()).toBe(false)
  })

  it.each(['throws', 'returns'])('cannot run the body once it %s', async (ending) => {
    const body = vi.fn()
    let kept
    const call = setUp((_event, next) => {
      kept = next
      if (ending === 'throws') throw boom
      next()
    }, body)
    await call().catch(() => {})
    body.mockClear()

    expect(kept).toThrow(withCode('NEXT_NOT_CALLED'))
    expect(body).not.toHaveBeenCalled()
  })
})

describe('an around listener that fails', () => {
  it('cannot run a synchronous body after an await', async () => {
    const dispatcher = new EventDispatcher()
    const body = vi.fn()
    dispatcher.on('around:s.run', async (_event, next) => {
      await undefined
      next()
    })
    expect(dispatcher.hook('s.run', body)).toThrow(withCode('ASYNC_LISTENER'))
    await tick()
    expect(body).not.toHaveBeenCalled()
  })

  it('leaves no unhandled rejection of the attempt that it gave up', async () => {
    const dispatcher = new EventDispatcher()
    const unhandled = vi.fn()
    process.once('unhandledRejection', unhandled)
    dispatcher.on('around:s.run', (_event, next) => {
      next()
      throw boom
    })
    await expect(dispatcher.hook('s.run', async () => Promise.reject(Error()))()).rejects.toBe(boom)
    await tick()
    process.off('unhandledRejection', unhandled)
    expect(unhandled).not.toHaveBeenCalled()
  })
})
