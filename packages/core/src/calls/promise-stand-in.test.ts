import { runInNewContext } from 'node:vm'
import { describe, expect, it, vi } from 'vitest'
import { EventDispatcher, Hookable } from '../index.ts'
import { tick, withCode } from '../testing.ts'

const boom = new Error('boom')

/** Runs at its first `then`, or when it is told to. */
class Query extends Promise {
  static [Symbol.species] = Promise
  #start
  runs = 0
  label = 'query'

  constructor(work) {
    let settle
    super((resolve) => (settle = resolve))
    this.#start = () => this.runs++ || settle(new Promise((resolve) => resolve(work())))
  }
  then(...handlers) {
    this.#start()
    return super.then(...handlers)
  }
  execute() {
    this.#start()
    return this
  }
  async first() {
    return (await this)[0]
  }
  async *cursor() {
    yield* await this
  }
}

/** Resolves itself with nothing, and keeps its value behind its own methods. */
class Reply extends Promise {
  #value
  constructor(value) {
    super((resolve) => resolve(null))
    this.#value = Promise.resolve(value)
  }
  then = (...handlers) => this.#value.then(...handlers)
  catch = (handler) => this.#value.catch(handler)
  finally = (handler) => this.#value.finally(handler)
}

function setUp(options?) {
  const dispatcher = new EventDispatcher()
  const after = vi.fn((event) => void (event.result = [...event.result, 'seen']))
  dispatcher.on('after:s.pass', after, options)
  return { dispatcher, after, pass: dispatcher.hook('s.pass', (promise) => promise) }
}

describe('a lazy promise that after listeners wait for', () => {
  it('runs only once it is awaited, and then once', async () => {
    const { pass, after } = setUp()
    const query = new Query(() => ['row'])
    const returned = pass(query)
    await tick()
    expect([query.runs, returned instanceof Query]).toEqual([0, true])
    expect([await returned, await returned]).toEqual([
      ['row', 'seen'],
      ['row', 'seen'],
    ])
    expect(after).toHaveBeenCalledOnce()
  })

  it.each([
    ['succeeds', () => ['row'], 'after'],
    ['fails', () => Promise.reject(boom), 'error'],
  ])('reaches them when it is started in another way and %s', async (_, work, phase) => {
    const { dispatcher, pass } = setUp()
    const phases = []
    dispatcher.on(
      ['after:*', 'error:*'],
      (event) => void (phases.push(event.phase), (event.result = [])),
    )
    const returned = pass(new Query(work))
    expect(returned.execute()).toBe(returned)
    await tick()
    expect(phases).toEqual([phase])
  })

  it('stays lazy through a second hooked method', async () => {
    const { pass } = setUp()
    const query = new Query(() => [])
    const returned = pass(pass(query))
    await tick()
    expect([query.runs, await returned]).toEqual([0, ['seen', 'seen']])
  })

  it('has its members read and written on the original', async () => {
    const query = new Query(() => ['row'])
    const returned = setUp().pass(query)
    returned.label = 'changed'
    expect([query.label, Object.keys(returned)]).toEqual(['changed', ['runs', 'label']])
    expect(await returned.first()).toBe('row')
  })

  it.each(['then', 'catch', 'finally'])('passes a guard on the way to %s', async (method) => {
    const { pass } = setUp({ guard: true })
    expect(await pass(new Reply(['row']))[method](undefined)).toEqual(['row', 'seen'])
  })

  it.each(['first', 'cursor'])('refuses %s(), which would pass a guard by', (method) => {
    const { pass } = setUp({ guard: true, name: 'redact' })
    const returned = pass(new Query(() => ['secret']))
    expect(() => returned[method]()).toThrow(withCode('UNGUARDED_RESULT', '"redact"'))
    expect(returned.execute()).toBe(returned)
  })
})

describe('an eager promise that after listeners wait for', () => {
  it.each([{}, { guard: true }])('keeps its own members, with the options %o', async (options) => {
    const mark = Symbol()
    const promise = Object.assign(Promise.resolve([]), { [mark]: 1, cancel: vi.fn() })
    const returned = setUp(options).pass(promise)
    returned.cancel('why')
    expect([promise.cancel.mock.calls, returned[mark], await returned]).toEqual([
      [['why']],
      1,
      ['seen'],
    ])
  })

  it.each([
    ['a subclass', () => class extends Promise {}.resolve([])],
    ['another realm', () => runInNewContext('Promise.resolve([])')],
  ])('reaches them unawaited if it is of %s', async (_, create) => {
    const { pass, after } = setUp()
    const promise = create()
    expect(pass(promise)).toBeInstanceOf(promise.constructor)
    await tick()
    expect(after).toHaveBeenCalledOnce()
  })
})

// An unhandled rejection would fail this file.
it.each([
  ['lazy', () => new Query(() => Promise.reject(boom))],
  ['eager', () => Object.assign(Promise.reject(boom), { first: Query.prototype.first })],
])('lets the caller catch the failure of a promise that is %s by a member', async (_, create) => {
  await expect(setUp().pass(create()).first()).rejects.toBe(boom)
  await tick()
})

it('settles a plain promise that has a then of its own and no value', async () => {
  const { dispatcher, pass } = setUp({ when: () => false })
  dispatcher.on('after:s.pass', (event) => void (event.result = 'done'))
  const promise = Promise.resolve()
  promise.then = promise.then.bind(promise)
  expect(await pass(promise)).toBe('done')
})

it('lets a subclass of Promise be hookable', async () => {
  const dispatcher = new EventDispatcher()
  @Hookable('task', { dispatcher })
  class Task extends Promise {
    double() {
      return this.then((value) => value * 2)
    }
  }
  const results = []
  dispatcher.on(
    'after:task.*',
    ({ method, result }) => void (method === 'double' && results.push(result)),
  )
  const doubled = Task.resolve(1).double()
  expect([doubled instanceof Task, await doubled.double(), results.sort()]).toEqual([
    true,
    4,
    [2, 4],
  ])
})
