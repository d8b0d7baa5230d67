import { expect, it } from 'vitest'
import { EventDispatcher, Hookable } from '../index.ts'
import { withCode } from '../testing.ts'

const noop = () => {}
const slow = async () => {}

function setUp() {
  const Base = Hookable('base')(
    class {
      find() {}
    },
  )
  const Users = Hookable('users')(
    class extends Base {
      async create() {}
    },
  )
  return new EventDispatcher({ services: [Users] })
}

it('finds nothing wrong with sound listeners, before any instance exists', () => {
  const dispatcher = setUp()
  for (const name of [
    'before:users.create',
    'before:base.find',
    'after:*.find',
    '*',
    'order.shipped',
    'job:done',
    'job.*',
  ]) {
    dispatcher.on(name, noop)
  }
  dispatcher.on(
    ['before:users.create', 'after:users.find', 'error:users.find', 'order.shipped'],
    slow,
  )
  dispatcher.on('before:users.find', slow, { background: true })
  dispatcher.on('after:*', noop, { runAfter: 'slow' })
  dispatcher.on('order.shipped', noop, { runBefore: 'slow' })
  expect(dispatcher.verify()).toEqual([])
})

it.each([
  ['before:users.craete', 'before:users.create'],
  ['after:user.find', 'after:users.find'],
  ['around:bases.find', 'around:base.find'],
  ['error:usrs.f*', 'error:users.find'],
  ['afer:users.create', 'after:users.create'],
  ['befor:users.cr*', 'before:users.create'],
  ['users.create', 'before:users.create'],
])('takes %s to mean %s', (name, meant) => {
  const dispatcher = setUp()
  dispatcher.on(name, noop, { source: 'app.ts:1:2' })
  expect(dispatcher.verify()).toEqual([
    {
      code: 'UNKNOWN_HOOK_POINT',
      message: `Listener "noop" (app.ts:1:2) on "${name}" matches no hook point. Did you mean "${meant}"?`,
    },
  ])
})

it('points at "services" when it knows no hook point', () => {
  const dispatcher = new EventDispatcher()
  dispatcher.on('before:users.create', noop)
  expect(dispatcher.verify()).toEqual([withCode('UNKNOWN_HOOK_POINT', '"services"')])
})

it.each(['before:users.find', 'around:base.find', 'before:*'])(
  'finds an async listener on %s',
  (name) => {
    const dispatcher = setUp()
    dispatcher.on(name, slow)
    expect(dispatcher.verify()).toEqual([withCode('ASYNC_LISTENER', '"users.find" is not')])
  },
)

it('accepts an async listener where the point also has an async form', () => {
  const dispatcher = setUp()
  dispatcher.hook('users.find', slow)
  dispatcher.on('before:users.find', slow)
  expect(dispatcher.verify()).toEqual([])
})

it('finds an ordering name that the listener never meets', () => {
  const dispatcher = setUp()
  dispatcher.on('after:users.create', noop, { name: 'audit' })
  dispatcher.on('before:users.create', noop, { runAfter: 'audit' })
  dispatcher.on('custom', noop, { runBefore: 'nobody' })
  expect(dispatcher.verify()).toEqual([
    withCode('UNKNOWN_LISTENER', '"audit"'),
    withCode('UNKNOWN_LISTENER', '"nobody"'),
  ])
})

it('finds two classes with one name', () => {
  const dispatcher = new EventDispatcher()
  Hookable(undefined, { dispatcher })(class t {})
  Hookable(undefined, { dispatcher })(class t {})
  const [problem, ...others] = dispatcher.verify()
  expect([problem.code, others]).toEqual(['NAME_CLASH', []])
  expect(problem.message).toMatch(
    /verify.test.ts:\d+:\d+ and .*verify.test.ts:\d+:\d+ share the name "t"/,
  )
})

it('leaves alone custom events that only resemble a hook point', () => {
  const dispatcher = setUp()
  dispatcher.on(['users.*', 'job:*', 'job:users.created', 'job:other.*'], noop)
  expect(dispatcher.verify()).toEqual([])
})

it('finds each of two cycles, in custom events too', () => {
  const dispatcher = setUp()
  for (const event of ['first', 'second']) {
    dispatcher.on(event, noop, { name: 'a', runBefore: 'b' })
    dispatcher.on(event, noop, { name: 'b', runBefore: 'a' })
  }
  expect(dispatcher.verify()).toEqual([
    withCode('ORDER_CYCLE', '"first"'),
    withCode('ORDER_CYCLE', '"second"'),
  ])
})

it("finds an async listener on a base's method that only a subclass makes async", () => {
  const dispatcher = new EventDispatcher()
  @Hookable('base', { dispatcher })
  class Base {
    find() {}
  }
  @Hookable('users')
  class _Users extends Base {
    async find() {}
  }
  dispatcher.on('before:base.find', slow)
  expect(dispatcher.verify()).toEqual([withCode('ASYNC_LISTENER', '"base.find" is not')])
})
