import { EventDispatcher, Hookable, On, dispatcher as exportedDispatcher } from '@hookline/core'
import { describe, expect, test, vi } from 'vitest'
import { createTracer } from '../index.ts'
import { fail, gate, outline, setUp, turn } from './testing.ts'

const idle = () => {}

describe('steps', () => {
  test('are listed in run order, each within the time of its call', async () => {
    const { dispatcher, create, last } = setUp()
    dispatcher.on('after:users.create', turn, { name: 'audit' })
    dispatcher.on('before:users.*', idle, { name: 'auth', priority: 5, guard: true })
    dispatcher.on('around:users.create', (_, next) => next(), { name: 'transaction' })
    dispatcher.on('error:*', idle, { name: 'report' })
    await create()

    const call = last()
    expect(call).toMatchObject({ name: 'users.create', kind: 'call', outcome: 'returned' })
    expect(outline(call)).toEqual([
      'around transaction: returned',
      '  before auth: returned',
      '  body: returned',
      '  after audit: returned',
    ])
    const [around, auth, , audit] = call.steps
    expect(auth.listener).toMatchObject({ event: 'before:users.*', priority: 5, guard: true })
    expect(auth.listener.source).toMatch(/tracer\.test\.ts:\d+:\d+$/)
    expect(audit.start).toBeGreaterThan(auth.start)
    expect(around.duration).toBeGreaterThan(audit.duration)
    expect(call.duration).toBeGreaterThan(around.duration)
    expect(JSON.parse(JSON.stringify(call))).toStrictEqual(call)
  })

  test.each([false, true])(
    'of a cancelled call say so, and blame no throw (async: %s)',
    async (async) => {
      const { dispatcher, last } = setUp()
      const run = dispatcher.hook('job.run', idle, { async, cancelled: (job) => job.isOff })
      dispatcher.on('before:job.run', ({ args }) => (args[0].isOff = true), { name: 'off' })
      dispatcher.on('after:job.run', idle, { name: 'audit' })
      const steps = [
        'before off: returned args[0].isOff',
        'body: skipped cancelled',
        'after audit: skipped cancelled',
      ]
      await run({})
      expect(outline(last())).toEqual(steps)

      dispatcher.on('around:job.run', (_, next) => next(), { name: 'wrap' })
      await run({})
      expect(outline(last())).toEqual(['around wrap: returned', ...steps.map((it) => `  ${it}`)])
    },
  )

  test('blame a failure that an around listener hides', () => {
    const { dispatcher, find, last } = setUp()
    dispatcher.on('around:users.find', (_, next) => expect(next).toThrow(/a promise in a sync/))
    dispatcher.on('before:users.find', async () => {})
    find()
    expect(outline(last()).at(-1)).toBe('  body: skipped threw')
  })

  test('say why they were skipped', () => {
    const { dispatcher, find, last } = setUp()
    dispatcher.on('before:users.find', idle, { name: 'never', when: () => false })
    dispatcher.on('before:users.find', idle, { name: 'other', target: {}, priority: 1 })
    const cache = (event) => {
      event.result = 1
      event.stopPropagation()
    }
    dispatcher.on('before:users.find', cache)
    dispatcher.on('before:users.find', idle, { name: 'late' })
    dispatcher.on('after:users.find', fail)
    dispatcher.on('after:users.find', idle, { name: 'audit' })
    dispatcher.on('error:users.find', idle, { name: 'report' })
    expect(find).toThrow(RangeError)

    expect(outline(last())).toEqual([
      'before other: skipped target',
      'before never: skipped when',
      'before cache: returned result',
      'before late: skipped stopped',
      'body: skipped result',
      'after fail: threw',
      'after audit: skipped threw',
      'error report: returned',
    ])
    expect(
      last()
        .steps.map((step) => step.stopped ?? false)
        .indexOf(true),
    ).toBe(2)
  })

  test('blame the guard that refused, though a result was ready', () => {
    const { dispatcher, find, last } = setUp()
    dispatcher.on('before:users.find', (event) => void (event.result = 1), { name: 'cache' })
    dispatcher.on('before:users.find', () => false, { name: 'admins', guard: true })
    expect(find).toThrow()

    expect(outline(last()).slice(1)).toEqual(['before admins: refused', 'body: skipped threw'])
    expect(last().error).toEqual({ name: 'HooklineError', code: 'GUARD_REFUSED' })
  })

  test('blame a listener whose `when` throws', () => {
    const { dispatcher, find, last } = setUp()
    dispatcher.on('before:users.find', idle, { when: fail })
    expect(find).toThrow(RangeError)
    expect(outline(last())).toEqual(['before idle: threw', 'body: skipped threw'])
  })

  test('repeat for a retry, and keep an around listener apart from what is inside', async () => {
    const { dispatcher, create, last } = setUp()
    dispatcher.on('around:users.create', async function retry(event, next) {
      event.args = [{ ...event.args[0], tries: 1 }]
      await next().catch(() => {
        event.args[0].isRetry = true
        return next()
      })
      event.result.wrapped = true
    })
    dispatcher.on('around:users.create', (_, next) => next(), { name: 'timing' })
    dispatcher.on('before:users.create', function flaky({ args }) {
      if (!args[0].isRetry) fail()
      args[0] = { ...args[0], name: 'Ada' }
    })
    dispatcher.on('after:users.create', ({ result }) => void (result.id = 1), { name: 'id' })
    await create({})

    expect(outline(last())).toEqual([
      'around retry: returned args[0].tries args[0].isRetry result.wrapped',
      '  around timing: threw',
      '    before flaky: threw',
      '    body: skipped threw',
      '    after id: skipped threw',
      '  around timing: returned',
      '    before flaky: returned args[0].name',
      '    body: returned',
      '    after id: returned args[0].id result.id',
    ])
  })

  test('show a replaced handler, a replaced error and a recovery', () => {
    const { dispatcher, find, last } = setUp()
    dispatcher.on('before:users.find', (event) => void (event.handler = fail), { name: 'swap' })
    dispatcher.on('error:users.find', (event) => void (event.error = new Error()), { name: 'wrap' })
    dispatcher.on('error:users.find', (event) => void (event.result = null), { name: 'recover' })

    expect(find()).toBe(null)
    expect(last().outcome).toBe('returned')
    expect(outline(last())).toEqual([
      'before swap: returned handler',
      'body: threw',
      'error wrap: returned error',
      'error recover: returned result',
    ])
  })

  test('follow a synchronous method that returns a promise', async () => {
    const { dispatcher, find, last } = setUp()
    dispatcher.on('around:users.find', (_, next) => void next(), { name: 'timing' })
    dispatcher.on('after:users.find', (event) => void (event.result += 1), { name: 'add' })

    expect(await find(Promise.resolve(1))).toBe(2)
    expect(outline(last())).toEqual([
      'around timing: returned',
      '  body: returned',
      '  after add: returned result',
    ])
  })

  test('of a background listener end after the call, and take no blame for others', async () => {
    const { dispatcher, create, find, last } = setUp()
    const { opened, open } = gate()
    const mail = () => opened.then(find).then(fail)
    dispatcher.on('before:users.create', mail, { background: true })
    dispatcher.on('before:users.create', ({ args }) => void (args[0].id = 1), { name: 'id' })
    await create({})
    expect(outline(last())[0]).toBe('before mail: running')

    open()
    await dispatcher.drain()
    expect(last().outcome).toBe('returned')
    expect(outline(last()).slice(0, 2)).toEqual([
      'before mail: threw',
      'before id: returned args[0].id',
    ])
    expect(last().steps[0].calls).toMatchObject([{ name: 'users.find' }])
  })

  test('of a custom event have no body', () => {
    const { dispatcher, last } = setUp()
    dispatcher.on('order.shipped', ({ payload }) => void (payload.seen = true), { name: 'mark' })
    dispatcher.on('order.shipped', fail)
    dispatcher.on('order.shipped', idle)
    expect(() => dispatcher.dispatch('order.shipped', {})).toThrow(RangeError)

    expect(last()).toMatchObject({ name: 'order.shipped', kind: 'event', outcome: 'threw' })
    expect(outline(last())).toEqual([
      'event mark: returned payload.seen',
      'event fail: threw',
      'event idle: skipped threw',
    ])
  })
})

test('overlapping calls each hold their own nested calls, across awaits', async () => {
  const { dispatcher, tracer, create, find } = setUp({ values: true })
  dispatcher.on('after:users.create', async ({ args }) => {
    await turn()
    find(args[0])
  })
  const inputs = Array.from({ length: 100 }, (_, index) => index)
  await Promise.all(inputs.map((input) => create(input)))

  const nested = tracer.calls().map(({ steps }) => steps[1].calls.map(({ args }) => args))
  expect(nested).toEqual(inputs.map((input) => [[input]]))
})

test('tracing keeps order, results, errors and synchrony, and builds no listener', () => {
  const dispatcher = new EventDispatcher()
  const ran = []
  class Lazy {
    @On('before:math.never') unused() {}
  }
  @Hookable('math', { dispatcher })
  class Maths {
    same(value) {
      return value
    }
    raise(error) {
      throw error
    }
  }
  const resolve = vi.fn()
  dispatcher.subscribe(Lazy, resolve)
  for (const priority of [1, 3, 2]) {
    dispatcher.on('before:math.same', () => ran.push(priority), { priority })
  }
  const listed = dispatcher.getListeners()
  using tracer = createTracer(dispatcher)

  const value = new Error()
  expect(new Maths().same(value)).toBe(value)
  expect(() => new Maths().raise(value)).toThrow(expect.toSatisfy((error) => error === value))
  expect(ran).toEqual([3, 2, 1])
  expect(tracer.notCalled()).toMatchObject([{ name: 'Lazy.unused' }])
  expect(dispatcher.getListeners()).toEqual(listed)
  expect(resolve).not.toHaveBeenCalled()
})

describe('the tracer', () => {
  test('lists called, not called and orphaned, until it is reset', async () => {
    const { dispatcher, tracer, find, create } = setUp()
    dispatcher.on('before:users.find', idle, { name: 'always' })
    dispatcher.on('before:users.find', idle, { name: 'once', once: true })
    dispatcher.on('before:users.find', idle, { name: 'never', when: () => false })
    find()
    find()
    await create()
    await dispatcher.dispatchAsync('order.shiped')

    expect(tracer.called()).toMatchObject([
      { name: 'always', count: 2 },
      { name: 'once', count: 1 },
    ])
    expect(tracer.notCalled()).toMatchObject([{ name: 'never' }])
    expect(tracer.orphaned()).toEqual(['users.create', 'order.shiped'])

    tracer.reset()
    expect([tracer.calls(), tracer.called(), tracer.orphaned()]).toEqual([[], [], []])
    expect(tracer.notCalled()).toHaveLength(2)
  })

  test('keeps the last calls, oldest first, and hands out copies', () => {
    const { dispatcher, tracer } = setUp({ limit: 3 })
    for (const name of 'abcde') dispatcher.dispatch(name)
    tracer.calls()[0].name = 'changed'
    expect(tracer.calls().map(({ name }) => name)).toEqual(['c', 'd', 'e'])
  })

  test('records nothing once stopped, and lets a running call finish', async () => {
    const { dispatcher, tracer, create, find } = setUp()
    dispatcher.on('before:users.create', turn)
    const running = create(1)
    tracer.stop()
    find()

    expect(await running).toBe(1)
    expect(tracer.calls()).toMatchObject([{ name: 'users.create', outcome: 'returned' }])
  })

  test.each([
    [{ limit: 0 }, /"limit".*whole number/],
    [{ maxDepth: NaN }, /"maxDepth"/],
    [{ values: 'yes' }, /"values"/],
    [{ mask: ['-'] }, /"mask"/],
    [{ snapshot: { depth: 101 } }, /from 1 to 100/],
    [{ snapshot: { levels: 1 } }, /"levels" is no option/],
    [{ limt: 1 }, /"limt" is no option/],
    [null, /must be an object/],
  ])('refuses the options %o', (options, message) => {
    expect(() => createTracer(new EventDispatcher(), options)).toThrow(
      expect.objectContaining({
        code: 'INVALID_ARGUMENT',
        message: expect.stringMatching(message),
      }),
    )
  })

  test('takes the dispatcher among the options, or else the exported one', () => {
    const dispatcher = new EventDispatcher()
    using own = createTracer({ dispatcher, limit: 1 })
    using exported = createTracer({ limit: 1 })
    for (const name of ['a', 'b']) dispatcher.dispatch(name)
    exportedDispatcher.dispatch('c')
    expect([own.calls(), exported.calls()]).toMatchObject([[{ name: 'b' }], [{ name: 'c' }]])
  })

  test('refuses what is no dispatcher, and a second one', () => {
    const dispatcher = new EventDispatcher()
    expect(() => createTracer({ dispatcher: {} })).toThrow(/must be an EventDispatcher/)
    expect(() => createTracer({}, { limit: 1 })).toThrow(/createTracer\(dispatcher, /)
    expect(() => createTracer(dispatcher, { dispatcher })).toThrow(/is no option/)
  })
})
