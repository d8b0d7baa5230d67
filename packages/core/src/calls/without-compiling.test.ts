import { describe, expect, it, vi } from 'vitest'
import { EventDispatcher, Hookable } from '../index.ts'

const answersOf = (call) => [...new Set(Array.from({ length: 1002 }, () => call()))]

describe('a hot method that is not compiled', () => {
  function setUp() {
    const [home, away] = ['home', 'away'].map((name) => {
      const dispatcher = new EventDispatcher({ compile: false })
      dispatcher.on('after:s.where', (event) => void (event.result = name))
      return dispatcher
    })
    @Hookable('s', { dispatcher: home })
    class Service {
      where() {}
    }
    return { home, away, Service }
  }

  it('goes on telling instances and detached calls apart', () => {
    const { away, Service } = setUp()
    const [moved, stayed] = [away.attach(new Service()), new Service()]
    const { where } = moved
    expect(answersOf(() => moved.where())).toEqual(['away'])
    expect([where(), stayed.where(), moved.where()]).toEqual(['home', 'home', 'away'])
  })

  it('runs a listener that is added later', () => {
    const { home, Service } = setUp()
    const service = new Service()
    expect(answersOf(() => service.where())).toEqual(['home'])
    home.on('after:s.where', (event) => void (event.result += '!'))
    expect(service.where()).toBe('home!')
  })
})

it.each([false, true])('follows a hot idle method to a listener, compiled: %s', async (compile) => {
  const [idle, busy] = [new EventDispatcher({ compile }), new EventDispatcher({ compile })]
  @Hookable('s', { dispatcher: idle })
  class Service {
    async echo(...args) {
      return args
    }
  }
  busy.on('after:s.echo', (event) => void (event.result = 'heard'))
  const [quiet, heard] = [idle.attach(new Service()), busy.attach(new Service())]
  await Promise.all(answersOf(() => quiet.echo(1)))
  expect([await quiet.echo(1), await quiet.echo(1, 2), await heard.echo(1)]).toEqual([
    [1],
    [1, 2],
    'heard',
  ])
})

it.each([false, true])(
  'keeps the two kinds of a hot event apart, compiled: %s',
  async (compile) => {
    const dispatcher = new EventDispatcher({ compile })
    dispatcher.on('saved', (event) => void (event.payload = event.isAsync))
    expect(answersOf(() => dispatcher.dispatch('saved').payload)).toEqual([false])
    for (const _ of [1, 2]) {
      await expect(dispatcher.dispatchAsync('saved')).resolves.toMatchObject({ payload: true })
      expect(dispatcher.dispatch('saved').payload).toBe(false)
    }
  },
)

it('generates no code for a custom event if compiling is off', ({ onTestFinished }) => {
  const construct = vi.fn(Reflect.construct)
  vi.stubGlobal('Function', new Proxy(Function, { construct }))
  onTestFinished(() => void vi.unstubAllGlobals())
  const dispatcher = new EventDispatcher({ compile: false })
  dispatcher.on('saved', () => {})
  answersOf(() => dispatcher.dispatch('saved'))
  expect(construct).not.toHaveBeenCalled()
})

it('goes on compiling after the stack was too full for it', ({ onTestFinished }) => {
  const construct = vi.fn((Original, args) => new Original(...args))
  construct.mockImplementationOnce(() => Array(-1))
  vi.stubGlobal('Function', new Proxy(Function, { construct }))
  onTestFinished(() => void vi.unstubAllGlobals())
  const dispatcher = new EventDispatcher()
  dispatcher.on('after:s.*', (event) => void (event.result = event.method))
  for (const method of ['first', 'second'])
    expect(answersOf(dispatcher.hook(`s.${method}`, () => {}))).toEqual([method])
  expect(construct).toHaveBeenCalledTimes(2)
})
