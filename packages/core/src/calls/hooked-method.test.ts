import { describe, expect, it, vi } from 'vitest'
import { EventDispatcher, Hookable } from '../index.ts'

const heat = (call) => Array.from({ length: 1001 }, () => call())

describe('hot functions that share a name and have no listener', () => {
  it('all run a listener that is added later', () => {
    const dispatcher = new EventDispatcher()
    const steps = [1, 2, 3].map((n) => dispatcher.hook('s.step', () => n))
    steps.forEach(heat)
    expect(steps.map((step) => step())).toEqual([1, 2, 3])
    dispatcher.on('after:s.step', (event) => void (event.result *= 10))
    expect(steps.map((step) => step())).toEqual([10, 20, 30])
  })

  it('keep their own way to return', async () => {
    const dispatcher = new EventDispatcher()
    const promise = Promise.resolve(1)
    const bodies = [() => promise, async () => 2]
    const [plain, async] = bodies.map((body) => dispatcher.hook('s.step', body))
    for (const step of [plain, async]) heat(step)
    expect(plain()).toBe(promise)
    await expect(async()).resolves.toBe(2)
  })
})

it('runs a hot method with no listener one frame from its caller', () => {
  let wantsStack = false
  const run = new EventDispatcher().hook('s.run', () => wantsStack && new Error().stack)
  heat(run)
  wantsStack = true
  const theCaller = () => run()
  const [, _body, _hooked, next] = theCaller().split('\n')
  expect(next).toContain('theCaller')
})

it('leaves compiled code as soon as compiling is turned off', () => {
  const dispatcher = new EventDispatcher()
  const listener = vi.fn()
  dispatcher.on('before:s.run', listener)
  const run = dispatcher.hook('s.run', () => {})
  const isCompiled = () => {
    listener.mockImplementationOnce((event) => void (event.result = new Error().stack))
    return /at runSync/.test(run()) === false
  }
  heat(run)
  expect(isCompiled()).toBe(true)
  dispatcher.compile = false
  expect(isCompiled()).toBe(false)
})

describe('a class with instances on two dispatchers', () => {
  function setUp() {
    const dispatchers = [new EventDispatcher(), new EventDispatcher()]
    @Hookable('s', { dispatcher: dispatchers[0] })
    class Service {
      who() {}
    }
    const instances = dispatchers.map((dispatcher, index) => {
      dispatcher.on('after:s.who', (event) => void (event.result = index))
      return dispatcher.attach(new Service())
    })
    return { Service, callBoth: () => instances.map((instance) => instance.who()) }
  }

  it('is compiled once for each, though their calls alternate', ({ onTestFinished }) => {
    const construct = vi.fn((Original, args) => new Original(...args))
    vi.stubGlobal('Function', new Proxy(Function, { construct }))
    onTestFinished(() => void vi.unstubAllGlobals())
    const { callBoth } = setUp()
    heat(callBoth)
    expect(callBoth()).toEqual([0, 1])
    expect(construct).toHaveBeenCalledTimes(2)
  })

  it('emits a detached call to the dispatcher of the class', () => {
    const { who } = setUp().Service.prototype
    expect(heat(who).at(-1)).toBe(0)
  })
})

it('emits a borrowed method to the dispatcher of the instance that it is called on', () => {
  const [home, away] = [new EventDispatcher(), new EventDispatcher()]
  @Hookable('lender', { dispatcher: home })
  class Lender {
    where() {}
  }
  @Hookable('borrower', { dispatcher: home })
  class Borrower {}
  home.on('after:lender.where', (event) => (event.result = 'home'))
  away.on('after:lender.where', (event) => (event.result = 'away'))
  const [lender, borrower] = [new Lender(), away.attach(new Borrower())]

  expect(lender.where.call(borrower)).toBe('away')
  expect(lender.where()).toBe('home')
})
