import { describe, expect, it, vi } from 'vitest'
import { EventDispatcher } from '../index.ts'
import { tick, withCode } from '../testing.ts'

const boom = new Error('boom')
const fail = () => {
  throw boom
}

function observe(dispatcher, only?) {
  const log = []
  const watch = (name) => ({
    within(work) {
      log.push(`${name} begins`)
      work()
    },
    end: (outcome) =>
      log.push(`${name} ${'error' in outcome ? 'fails' : `gives ${outcome.value}`}`),
  })
  const stop = dispatcher.observe({
    only,
    begin(event, planned) {
      log.push(planned.map(({ phase, listener }) => `${phase} ${listener.name}`))
      return {
        ...watch('phase' in event ? `call(${event.args})` : event.name),
        step: (listener) => watch(listener?.name ?? 'body'),
        skip: (listener, reason) => log.push(`${listener.name} skipped: ${reason}`),
      }
    },
  })
  return { log, stop }
}

describe.each([false, true])('an observer of a call with async: %s', (async) => {
  function setUp(body = (n) => n * 2) {
    const dispatcher = new EventDispatcher({ onError() {} })
    const run = dispatcher.hook('s.run', body, { async })
    const on = (phase, name, listener, options?) =>
      dispatcher.on(`${phase}:s.run`, listener, { name, ...options })
    return { dispatcher, on, call: async (n) => run(n) }
  }

  it('follows the call, each listener and the body', async () => {
    const { dispatcher, on, call } = setUp()
    on('after', 'last', () => 'done')
    on('around', 'outer', (_event, next) => next())
    const { log } = observe(dispatcher)

    expect(await call(2)).toBe(4)
    expect(log).toEqual([
      ['around outer', 'after last'],
      ...['call(2) begins', 'outer begins', 'body begins', 'body gives 4'],
      ...['last begins', 'last gives done', 'outer gives 4', 'call(2) gives 4'],
    ])
  })

  it('is told why a listener is skipped', async () => {
    const { dispatcher, on, call } = setUp()
    on('before', 'picky', fail, { when: () => false })
    on('before', 'other', fail, { target: {}, priority: 1 })
    on('after', 'stop', (event) => event.stopPropagation())
    on('after', 'late', fail, { background: true })
    const { log } = observe(dispatcher)
    await call(1)

    expect(log.filter((line) => line.includes('skipped'))).toEqual([
      'other skipped: target',
      'picky skipped: when',
      'late skipped: stopped',
    ])
  })

  it.each([
    ['listener', fail, {}],
    ['when', () => {}, { when: fail }],
  ])('is told once of a throw in a %s', async (_place, listener, options) => {
    const { dispatcher, on, call } = setUp()
    on('before', 'culprit', listener, options)
    const { log } = observe(dispatcher)

    await expect(call(1)).rejects.toBe(boom)
    expect(log.filter((it) => it.includes('fails'))).toEqual(['culprit fails', 'call(1) fails'])
  })

  it('follows a background listener past the end of the call', async () => {
    const { dispatcher, on, call } = setUp()
    on('after', 'slow', () => tick().then(fail), { background: true })
    const { log } = observe(dispatcher)
    await call(1)
    await dispatcher.drain()
    expect(log.slice(-2)).toEqual(['call(1) gives 2', 'slow fails'])
  })

  it('fails the call by throwing in begin', async () => {
    const body = vi.fn()
    const { dispatcher, call } = setUp(body)
    dispatcher.observe({ begin: fail })
    await expect(call(1)).rejects.toBe(boom)
    expect(body).not.toHaveBeenCalled()
  })

  it('reaches a hot method, beside another observer, until it is removed', async () => {
    const { dispatcher, call } = setUp()
    const heat = () => Promise.all(Array.from({ length: 1001 }, () => call(1)))
    await heat()
    const [first, second] = [observe(dispatcher), observe(dispatcher)]
    await heat()
    first.stop()
    await call(1)
    expect([first.log.length, second.log.length]).toEqual([1001 * 5, 1002 * 5])
  })
})

describe('an observer', () => {
  it('follows custom events, heard or not', async () => {
    const dispatcher = new EventDispatcher()
    dispatcher.on('heard', async () => 1, { name: 'ear' })
    const { log } = observe(dispatcher)
    await dispatcher.dispatchAsync('heard')
    dispatcher.dispatch('unheard')

    expect(log).toEqual([
      ...[['undefined ear'], 'heard begins', 'ear begins', 'ear gives 1'],
      ...['heard gives [object Object]', [], 'unheard begins', 'unheard gives [object Object]'],
    ])
  })

  it('sees only what its patterns cover', () => {
    const dispatcher = new EventDispatcher()
    const { log } = observe(dispatcher, ['a.*', 'x'])
    dispatcher.hook('a.run', () => {})(1)
    dispatcher.hook('b.run', () => {})(2)
    for (const name of ['x', 'y']) dispatcher.dispatch(name)
    expect(log.filter((it) => it.includes('begins'))).toEqual([
      'call(1) begins',
      'body begins',
      'x begins',
    ])
  })

  it('leaves a synchronous method its own promise, and starts no lazy thenable', () => {
    const dispatcher = new EventDispatcher()
    observe(dispatcher)
    const [promise, query] = [Promise.resolve(), { then: vi.fn() }]
    const pass = dispatcher.hook('s.pass', (value) => value)
    expect(pass(promise)).toBe(promise)
    expect(pass(query)).toBe(query)
    return tick().then(() => expect(query.then).not.toHaveBeenCalled())
  })

  it('lets an awaited thenable run once', async () => {
    const dispatcher = new EventDispatcher()
    const { log } = observe(dispatcher)
    const query = { then: vi.fn((resolve) => resolve('rows')) }
    expect(await dispatcher.hook('s.find', () => query, { async: true })()).toBe('rows')
    expect(query.then).toHaveBeenCalledOnce()
    expect(log).toContain('body gives rows')
  })

  it.each([undefined, {}, { begin() {}, only: 'a.*' }])('is refused if it is %o', (observer) => {
    expect(() => new EventDispatcher().observe(observer)).toThrow(withCode('INVALID_ARGUMENT'))
  })
})
