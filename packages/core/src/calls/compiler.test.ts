import { afterEach, describe, expect, it, vi } from 'vitest'
import { EventDispatcher, Hookable, On } from '../index.ts'
import { tick, withCode } from '../testing.ts'

const HOT = 1001
const repeat = (call, times = HOT) => Array.from({ length: times }, () => call()).at(-1)

/** The source of each function that is generated from now on. */
function watchGenerator() {
  const sources = []
  const construct = (Original, args) => (sources.push(args.join()), new Original(...args))
  vi.stubGlobal('Function', new Proxy(Function, { construct }))
  return sources
}

/** For a test that uses up what the compiler allows, or leaves it unable to compile. */
async function dispatcherOfNewCopy() {
  vi.resetModules()
  vi.doMock('@hookline/internal', async (original) => ({
    ...(await original()),
    processWide: (_name, create) => create(),
  }))
  vi.spyOn(console, 'warn').mockImplementationOnce(() => {})
  const dispatcher = new (await import('../index.ts')).EventDispatcher()
  // No test that shares the worker may get this copy.
  vi.doUnmock('@hookline/internal')
  vi.resetModules()
  return dispatcher
}

afterEach(() => void vi.unstubAllGlobals())

describe('compiling', () => {
  function setUp(options = {}) {
    const dispatcher = new EventDispatcher(options)
    dispatcher.on('after:math.double', (event) => void (event.result += 1))
    return { dispatcher, double: dispatcher.hook('math.double', (n) => n * 2) }
  }

  it('happens once for a hot point, and again only after its own listeners change', () => {
    const sources = watchGenerator()
    const { dispatcher, double } = setUp()
    expect(repeat(() => double(2), 3 * HOT)).toBe(5)
    dispatcher.on('after:math.other', () => {})
    repeat(() => double(2))
    expect(sources).toHaveLength(1)

    dispatcher.on('after:math.*', (event) => void (event.result *= 10))
    expect([double(2), repeat(() => double(2))]).toEqual([50, 50])
    expect(sources).toHaveLength(2)
  })

  it('happens once for all custom events that have the same listeners', () => {
    const sources = watchGenerator()
    const dispatcher = new EventDispatcher()
    const seen = new Set()
    dispatcher.on('job.*', (event) => void seen.add(event.name))
    for (let id = 0; id < 20; id++) repeat(() => dispatcher.dispatch(`job.${id}`))
    for (let id = 20; id < 5000; id++) dispatcher.dispatch(`job.${id}`)
    expect([seen.size, sources.length]).toEqual([5000, 1])
  })

  it('happens for only five points with over six async listeners, whose code others share', async () => {
    const dispatcher = await dispatcherOfNewCopy()
    const sources = watchGenerator()
    let points = 0
    const pathOf = async (count, options = {}, name = `s.point${points++}`) => {
      let runs = 0
      repeat(() => dispatcher.on(`after:${name}`, async () => void runs++, options), count)
      const load = dispatcher.hook(name, async (isLast) => isLast && new Error().stack)
      for (let call = 1; call < HOT; call++) await load(false)
      const isCompiled = (await load(true)).includes('hookline:plan-')
      expect(runs).toBe(count * HOT)
      return sources.pop() ? 'new code' : isCompiled ? 'shared code' : 'loop'
    }
    for (const count of [7, 8, 9, 10, 11]) expect(await pathOf(count)).toBe('new code')
    expect(await pathOf(12)).toBe('loop')
    expect(await pathOf(7, { guard: true })).toBe('loop')
    expect(await pathOf(7)).toBe('shared code')
    expect([await pathOf(6), await pathOf(6)]).toEqual(['new code', 'new code'])
    expect(await pathOf(7, { background: true })).toBe('new code')
    // The first point now has 13 listeners, and its old code is dropped.
    expect(await pathOf(6, {}, 's.point0')).toBe('new code')
    expect([await pathOf(13), await pathOf(7)]).toEqual(['shared code', 'loop'])
  })

  it('counts a method of each service apart, with an around listener too', async () => {
    const dispatcher = await dispatcherOfNewCopy()
    const sources = watchGenerator()
    dispatcher.on('around:*', (_event, next) => next())
    for (let id = 0; id < 6; id++) {
      repeat(() => dispatcher.on(`after:s${id}.load`, async () => {}), 7 + id)
      await repeat(dispatcher.hook(`s${id}.load`, async () => {}))
    }
    expect(sources).toHaveLength(5)
  })

  it('counts all the events of a pattern as one of those five', async () => {
    const dispatcher = await dispatcherOfNewCopy()
    const sources = watchGenerator()
    repeat(() => dispatcher.on('job.*', async () => {}), 6)
    for (let id = 0; id < 6; id++) {
      dispatcher.on('job.*', async () => {})
      await Promise.all(Array.from({ length: HOT }, () => dispatcher.dispatchAsync(`job.${id}`)))
    }
    expect(sources).toHaveLength(6)
  })

  it('counts events apart that share only some of their listeners', async () => {
    const dispatcher = await dispatcherOfNewCopy()
    const sources = watchGenerator()
    dispatcher.on('job.*', async () => {})
    for (let id = 0; id < 6; id++) {
      repeat(() => dispatcher.on(`job.${id}`, async () => {}), 6 + id)
      await Promise.all(Array.from({ length: HOT }, () => dispatcher.dispatchAsync(`job.${id}`)))
    }
    expect(sources).toHaveLength(5)
  })

  it('keeps the listeners and bodies of points apart that share their code', async () => {
    const dispatcher = await dispatcherOfNewCopy()
    const sources = watchGenerator()
    const [a, b] = ['a', 'b'].map((letter) => {
      repeat(() => dispatcher.on(`after:s.${letter}`, async (it) => void (it.result += letter)), 7)
      return dispatcher.hook(`s.${letter}`, async () => letter.toUpperCase())
    })
    const both = () => Promise.all([a(), b()])
    expect(await repeat(both)).toEqual(['Aaaaaaaa', 'Bbbbbbbb'])
    expect(sources).toHaveLength(1)

    dispatcher.on('after:s.a', (event) => void (event.result += '!'))
    expect(await both()).toEqual(['Aaaaaaaa!', 'Bbbbbbbb'])
  })

  it('keeps the listeners of custom events apart that share their code', async () => {
    const dispatcher = await dispatcherOfNewCopy()
    const sources = watchGenerator()
    for (const letter of 'ab') {
      repeat(() => dispatcher.on(`job.${letter}`, async (it) => void (it.payload += letter)), 7)
    }
    const payloadOf = async (name) => (await dispatcher.dispatchAsync(name, '')).payload
    const both = () => Promise.all(['job.a', 'job.b'].map(payloadOf))
    expect(await repeat(both)).toEqual(['aaaaaaa', 'bbbbbbb'])
    expect(sources).toHaveLength(1)
  })

  it.each([
    [250, 1],
    [251, 0],
  ])('of %i listeners happens %i times', (count, times) => {
    const sources = watchGenerator()
    const dispatcher = new EventDispatcher()
    repeat(() => dispatcher.on('saved', () => {}, { source: 'here' }), count)
    repeat(() => dispatcher.dispatch('saved'))
    expect(sources).toHaveLength(times)
  })

  it('puts no name of a user into the source', () => {
    const sources = watchGenerator()
    const dispatcher = new EventDispatcher()
    const text = '"`${secret}\n'
    class Subscriber {
      [text]() {}
    }
    On(`before:${text}.${text}`, { name: text, when: () => true })(Subscriber.prototype, text)
    dispatcher.subscribe(new Subscriber())
    dispatcher.on(`after:${text}.${text}`, () => {}, { name: text, once: true, when: () => false })

    expect(repeat(dispatcher.hook(`${text}.${text}`, () => 'done'))).toBe('done')
    expect(sources).toEqual([expect.not.stringContaining('secret')])
  })

  it('is turned off by the option, or by the property', () => {
    const sources = watchGenerator()
    const [first, second] = [setUp({ compile: false }), setUp()]
    expect([first.dispatcher.compile, second.dispatcher.compile]).toEqual([false, true])
    second.dispatcher.compile = false

    expect(repeat(() => first.double(2) + second.double(2))).toBe(10)
    expect(sources).toEqual([])
    expect(() => (first.dispatcher.compile = 'no')).toThrow(withCode('INVALID_ARGUMENT'))
  })

  it('is tried only once where it is forbidden, and the loop takes over', async () => {
    const dispatcher = await dispatcherOfNewCopy()
    const construct = vi.fn(() => {
      throw new EvalError('Code generation from strings disallowed for this context')
    })
    vi.stubGlobal('Function', function () {
      construct()
    })
    dispatcher.on('after:math.*', (event) => void (event.result += 1))

    expect(repeat(dispatcher.hook('math.one', () => 1))).toBe(2)
    expect(repeat(dispatcher.hook('math.two', () => 2))).toBe(3)
    expect(construct).toHaveBeenCalledOnce()
  })
})

describe.each(['no listener', 'a listener'])('a hot method with %s', (kind) => {
  function setUp() {
    const dispatcher = new EventDispatcher()
    class Base {
      list(...items) {
        return items
      }
    }
    Hookable('base', { dispatcher })(Base)
    const seen = vi.fn()
    if (kind === 'a listener') dispatcher.on('before:base.list', seen)
    const base = new Base()
    repeat(() => base.list(1))
    seen.mockClear()
    return { dispatcher, Base, base, seen }
  }
  const mark = (event) => void (event.result = ['marked'])

  it('takes any number of arguments', () => {
    const { base } = setUp()
    const many = [...Array(40).keys()]
    expect([base.list(), base.list(1, 2), base.list(...many)]).toEqual([[], [1, 2], many])
  })

  it('runs a listener that is added, and forgets one that is removed', () => {
    const { dispatcher, base } = setUp()
    const remove = dispatcher.on('after:*', mark)
    expect([base.list(1), repeat(() => base.list(1))]).toEqual([['marked'], ['marked']])
    remove()
    expect([base.list(1), repeat(() => base.list(1))]).toEqual([[1], [1]])
  })

  it.each(['plain', 'frozen'])('follows a %s instance to another dispatcher', (state) => {
    const { Base, base } = setUp()
    const other = new EventDispatcher()
    other.on('after:base.list', mark)
    const moved = other.attach(state === 'frozen' ? Object.freeze(new Base()) : new Base())

    const both = () => [moved.list(1), base.list(1)]
    expect([both(), repeat(both)]).toEqual(Array(2).fill([['marked'], [1]]))
  })

  it('emits nothing more for super in a subclass that is declared later', () => {
    const { Base, seen } = setUp()
    class Child extends Base {
      list(...items) {
        return super.list(...items)
      }
    }
    new (Hookable('child')(Child))().list(1)
    expect(seen).toHaveBeenCalledTimes(kind === 'a listener' ? 1 : 0)
  })
})

it('refuses an unattached instance of a hot class once a dispatcher lists that class', () => {
  @Hookable('late')
  class Late {
    run() {}
  }
  const late = new Late()
  repeat(() => late.run())
  new EventDispatcher({ services: [Late] })
  expect(() => late.run()).toThrow(withCode('NOT_ATTACHED'))
})

describe.each([1, HOT])('the stack of a listener at call %i', (times) => {
  const framesBelow = (stack, caller) =>
    stack
      .split('\n')
      .slice(2)
      .findIndex((frame) => frame.includes(caller))

  it.each([
    ['before', {}],
    ['before', { when: () => true, guard: true }],
    ['around', {}],
    ['before', { target: true }],
  ])('has at most three frames of ours in %s with %o', async (phase, { target, ...options }) => {
    const dispatcher = new EventDispatcher()
    @Hookable('s', { dispatcher })
    class Service {
      sync() {}
      async async() {}
    }
    const service = new Service()
    const stacks = {}
    let calls = 0
    class Subscriber {
      @On(`${phase}:s.*`, { ...options, ...(target && { target: service }) })
      listen(event, next) {
        if (calls === times) stacks[event.method] = new Error().stack
        next?.()
      }
    }
    dispatcher.subscribe(new Subscriber())
    const theCaller = () => void (calls++, service.sync(), service.async())
    repeat(theCaller, times)

    expect(framesBelow(stacks.sync, 'theCaller')).toBeOneOf([2, 3])
    expect(framesBelow(stacks.async, 'theCaller')).toBeOneOf([2, 3])
  })

  it('still holds the caller after an await', async () => {
    const dispatcher = new EventDispatcher()
    let stack
    let calls = 0
    dispatcher.on('after:s.run', () => void (++calls === times && (stack = new Error().stack)))
    const run = dispatcher.hook('s.run', async () => await undefined)
    async function theCaller() {
      await run()
    }
    await tick()
    for (let call = 0; call < times; call++) await theCaller()

    expect(stack).toContain('at async theCaller')
    if (times === HOT) expect(stack).toMatch(/at \S+ \(hookline:plan-\d+/)
  })
})

it('compiles what lies inside the around listeners of a hot async call', async () => {
  const dispatcher = new EventDispatcher()
  let stack
  dispatcher.on('around:s.run', (_event, next) => next())
  dispatcher.on('before:s.run', ({ args }) => void (args[0] && (stack = new Error().stack)))
  const run = dispatcher.hook('s.run', async (look) => look)
  await repeat(() => run(false))
  await run(true)

  expect(stack).toContain('hookline:plan-')
})
