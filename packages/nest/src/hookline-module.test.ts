import { setTimeout as sleep } from 'node:timers/promises'
import { dispatcher as exported, EventDispatcher, Hookable, On } from '@hookline/core'
import { forwardRef, Global, Inject, Injectable, Module, Scope } from '@nestjs/common'
import { LazyModuleLoader } from '@nestjs/core'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { HooklineModule } from './index.ts'
import { boot, builderOf } from './testing.ts'

/** New classes for each test, since being a provider changes a class for good. */
function createClasses() {
  @Injectable()
  @Hookable('users')
  class Users {
    async create(name) {
      return name
    }
  }

  @Injectable()
  class Welcome {
    sent = []
    @On('after:users.create')
    send({ result }) {
      this.sent.push(result)
    }
  }
  return { Users, Welcome }
}

const withCode = (code, text = '') => ({ code, message: expect.stringContaining(text) })

describe('providers', () => {
  it('are connected before the onModuleInit of an earlier global module', async () => {
    const { Users, Welcome } = createClasses()
    @Global()
    @Module({ providers: [Users] })
    class Seed {
      constructor(@Inject(Users) readonly users) {}
      onModuleInit() {
        return this.users.create('root')
      }
    }
    const app = await boot({ imports: [Seed], providers: [Welcome] })
    expect(app.get(Welcome).sent).toEqual(['root'])
    expect(app.get(EventDispatcher).getListeners('after:users.create')).toMatchObject([
      { name: 'Welcome.send', source: expect.stringContaining('hookline-module.test.ts') },
    ])
  })

  it('work in a testing module that is only compiled', async () => {
    const { Users, Welcome } = createClasses()
    const app = await builderOf({ providers: [Users, Welcome] }).compile()
    await app.get(Users).create('ada')
    expect(app.get(Welcome).sent).toEqual(['ada'])
  })

  it.each([
    ['a class under a token', (type) => ({ useClass: type })],
    ['a value', (type) => ({ useValue: new type() })],
    ['an async factory', (type) => ({ useFactory: () => sleep(1, new type()) })],
  ])('may be %s, and an alias doubles nothing', async (_, recipe) => {
    const { Users, Welcome } = createClasses()
    const providers = [
      { provide: 'users', ...recipe(Users) },
      { provide: 'welcome', ...recipe(Welcome) },
      { provide: 'alias', useExisting: 'welcome' },
      { provide: 'handed on', useFactory: (welcome) => welcome, inject: ['welcome'] },
    ]
    const app = await boot({ providers })
    await app.get('users').create('ada')
    expect(app.get('welcome').sent).toEqual(['ada'])
  })

  it('may be anything else, even a proxy that throws on unknown keys', async () => {
    const readByNest = /^(constructor|then|on|before)/
    const get = (_, key) => (readByNest.test(String(key)) ? undefined : expect.fail(key))
    const values = [null, 0, 'text', () => {}, Object.create(null), new Proxy({}, { get })]
    const app = await boot({
      providers: values.map((useValue, i) => ({ provide: `${i}`, useValue })),
    })
    expect(app.get(EventDispatcher).getServices()).toEqual([])
  })

  it('may depend on each other in a circle', async () => {
    @Hookable('orders')
    class Orders {
      constructor(@Inject(forwardRef(() => Stock)) readonly stock) {}
      place() {}
    }
    class Stock {
      taken = 0
      constructor(@Inject(forwardRef(() => Orders)) readonly orders) {}
      @On('after:orders.place')
      take() {
        this.taken++
      }
    }
    const stock = (await boot({ providers: [Orders, Stock] })).get(Stock)
    stock.orders.place()
    expect(stock.taken).toBe(1)
  })

  it('may be mocked: a listener falls silent, and a service keeps its hook points', async () => {
    const { Users, Welcome } = createClasses()
    const mocking = async (type) => {
      const builder = builderOf({ providers: [Users, Welcome] })
      const app = await builder.overrideProvider(type).useValue({}).compile()
      return (await app.init()).get(EventDispatcher)
    }
    expect((await mocking(Welcome)).hasListeners()).toBe(false)
    expect((await mocking(Users)).hasListeners()).toBe(true)
  })

  it('use a dispatcher that a test puts in place', async () => {
    const { Users } = createClasses()
    const dispatcher = new EventDispatcher()
    const builder = builderOf({ providers: [Users] })
    const app = await builder.overrideProvider(EventDispatcher).useValue(dispatcher).compile()
    dispatcher.on('before:users.create', () => false, { guard: true })
    await expect(app.get(Users).create('ada')).rejects.toMatchObject({ code: 'GUARD_REFUSED' })
  })

  it('may be given a mock of the dispatcher, and the application still closes', async () => {
    const builder = builderOf({ providers: Object.values(createClasses()) })
    const app = await builder.overrideProvider(EventDispatcher).useValue({}).compile()
    await expect((await app.init()).close()).resolves.toBeUndefined()
  })

  it('may come from a lazy module', async () => {
    const { Users, Welcome } = createClasses()
    @Module({ providers: [Users, Welcome] })
    class Lazy {}
    const app = await boot({})
    const lazy = await app.get(LazyModuleLoader).load(() => Lazy)
    await lazy.get(Users).create('ada')
    expect(lazy.get(Welcome).sent).toEqual(['ada'])
  })

  it('make a stray instance throw', async () => {
    const { Users } = createClasses()
    await boot({ providers: [Users] })
    await expect(new Users().create('ada')).rejects.toMatchObject({ code: 'NOT_ATTACHED' })
  })

  it('fail a call from a factory that would pass an unbuilt listener by', async () => {
    const { Users, Welcome } = createClasses()
    @Injectable()
    class Late extends Welcome {
      constructor(@Inject('seed') readonly seed) {
        super()
      }
    }
    const seed = { provide: 'seed', useFactory: (users) => users.create('root'), inject: [Users] }
    await expect(boot({ providers: [Users, seed, Late] })).rejects.toMatchObject(
      withCode('UNRESOLVED_LISTENER', 'onModuleInit'),
    )
    const made = { provide: Welcome, useFactory: () => new Welcome(), inject: ['seed'] }
    await expect(boot({ providers: [Users, seed, made] })).rejects.toMatchObject(
      withCode('UNRESOLVED_LISTENER', 'Welcome'),
    )
  })

  it("listen as what their factory gives, and not as their token's class", async () => {
    const { Users, Welcome } = createClasses()
    class Farewell extends Welcome {
      @On('before:users.create')
      send() {}
    }
    const listenersOf = async (useFactory, ...others) => {
      const inject = others.map(({ provide }) => provide)
      const app = await boot({
        providers: [Users, ...others, { provide: Welcome, useFactory, inject }],
      })
      await app.get(Users).create('ada')
      const listeners = Object.values(app.get(EventDispatcher).getListeners())
      return listeners.flat().map(({ name }) => name)
    }
    expect(await listenersOf(() => new Welcome())).toEqual(['Welcome.send'])
    expect(await listenersOf(() => new Farewell())).toEqual(['Farewell.send'])
    expect(await listenersOf(() => undefined)).toEqual([])
    const original = { provide: 'original', useClass: Welcome }
    expect(await listenersOf((it) => it, original)).toEqual(['Welcome.send'])
  })
})

describe.each([
  ['request', Scope.REQUEST],
  ['transient', Scope.TRANSIENT],
])('in %s scope', (_, scope) => {
  const recipes = [
    ['class', (type) => ({ provide: type, useClass: type, scope })],
    ['factory', (type) => ({ provide: type, useFactory: () => new type(), scope })],
  ]

  it.each(recipes)('each instance from a %s runs its listeners', async (_, recipe) => {
    const { Users, Welcome } = createClasses()
    const app = await boot({ providers: [recipe(Users), Welcome] })
    const [first, second] = [await app.resolve(Users), await app.resolve(Users)]
    await first.create('ada')
    await second.create('bob')
    expect(first).not.toBe(second)
    expect(app.get(Welcome).sent).toEqual(['ada', 'bob'])
  })

  it.each(recipes)('a listener from a %s fails the boot', async (_, recipe) => {
    const { Users, Welcome } = createClasses()
    await expect(boot({ providers: [Users, recipe(Welcome)] })).rejects.toMatchObject(
      withCode('SCOPED_LISTENER', 'Welcome has @On methods'),
    )
  })

  it.each(recipes)('a listener from a %s fails the load of a lazy module', async (_, recipe) => {
    const { Users, Welcome } = createClasses()
    const app = await boot({ providers: [Users] })
    const lazy = { module: class Lazy {}, providers: [recipe(Welcome)] }
    await expect(app.get(LazyModuleLoader).load(() => lazy)).rejects.toMatchObject(
      withCode('SCOPED_LISTENER', 'Welcome has @On methods'),
    )
  })
})

it('refuses a listener that a dependency makes request-scoped', async () => {
  const { Users, Welcome } = createClasses()
  class Personal extends Welcome {
    constructor(@Inject('user') readonly user) {
      super()
    }
  }
  const user = { provide: 'user', useFactory: () => 'ada', scope: Scope.REQUEST }
  const app = await builderOf({ providers: [Users, user, Personal] }).compile()
  await expect(app.get(Users).create('ada')).rejects.toMatchObject(withCode('SCOPED_LISTENER'))
  await expect(app.init()).rejects.toMatchObject(withCode('SCOPED_LISTENER', 'Personal'))

  const loader = (await boot({ providers: [Users] })).get(LazyModuleLoader)
  const lazy = { module: class Lazy {}, providers: [user, Personal] }
  await expect(loader.load(() => lazy)).rejects.toMatchObject(withCode('SCOPED_LISTENER'))
})

describe('the boot', () => {
  it('fails on a problem, unless told not to, and leaves no listener behind', async () => {
    const providers = [createClasses().Welcome]
    const dispatcher = new EventDispatcher()
    await expect(boot({ providers }, { dispatcher })).rejects.toMatchObject(
      withCode('VERIFY_FAILED', 'UNKNOWN_HOOK_POINT: Listener "Welcome.send"'),
    )
    expect(dispatcher.hasListeners()).toBe(false)
    await boot({ providers }, { dispatcher, verify: false })
    expect(dispatcher.hasListeners()).toBe(true)
  })

  it('verifies with the given options, and counts what onModuleInit adds', async () => {
    const { Users } = createClasses()
    @Injectable()
    class Policy {
      constructor(readonly dispatcher: EventDispatcher) {}
      onModuleInit() {
        this.dispatcher.on('before:users.*', () => {}, { name: 'authorize', guard: true })
      }
    }
    const verify = { require: [{ points: 'users.*', guard: 'authorize' }] }
    await expect(boot({ providers: [Users] }, { verify })).rejects.toThrow('MISSING_GUARD')
    await boot({ providers: [Users, Policy] }, { verify })
  })

  it.each(['before:admins.remove', 'after:*', 'before:people.delete'])(
    'fails if the exported dispatcher listens on %s, until it is passed',
    async (name) => {
      @Hookable('people', { renamed: { delete: 'remove' } })
      class People {
        remove() {}
      }
      @Hookable('admins')
      class Admins extends People {}
      const listener = vi.fn()
      onTestFinished(exported.on(name, listener))

      await expect(boot({ providers: [Admins] }, { verify: false })).rejects.toMatchObject(
        withCode('MISSED_LISTENER', 'forRoot({ dispatcher })'),
      )
      const app = await boot({ providers: [Admins] }, { dispatcher: exported, verify: false })
      app.get(Admins).remove()
      expect(listener).toHaveBeenCalledOnce()
    },
  )

  it('minds only exported listeners on its providers, also those from onModuleInit', async () => {
    const { Users } = createClasses()
    onTestFinished(exported.on('before:orders.*', () => {}))
    await boot({ providers: [Users] })
    const onModuleInit = () => onTestFinished(exported.on('before:users.*', () => {}))
    await expect(
      boot({ providers: [Users, { provide: 'late', useValue: { onModuleInit } }] }),
    ).rejects.toMatchObject(withCode('MISSED_LISTENER'))
  })

  it('fails if the dispatcher that a class names listens on it, until that is passed', async () => {
    const dispatcher = new EventDispatcher()
    @Hookable('people', { dispatcher })
    class People {
      remove() {}
    }
    @Hookable('admins')
    class Admins extends People {}
    await boot({ providers: [Admins] })
    dispatcher.on('before:people.remove', () => false, { guard: true })

    await expect(boot({ providers: [Admins] })).rejects.toMatchObject(
      withCode('MISSED_LISTENER', 'that @Hookable names for "admins"'),
    )
    const app = await boot({ providers: [Admins] }, { dispatcher })
    expect(() => app.get(Admins).remove()).toThrow('refused')
  })

  it('fails if a provider would inject another dispatcher than the one in use', async () => {
    const refusal = withCode('MISSED_LISTENER', 'A provider of EventDispatcher')
    const dispatcher = new EventDispatcher()
    const own = { provide: EventDispatcher, useValue: dispatcher }
    await expect(boot({ providers: [EventDispatcher] })).rejects.toMatchObject(refusal)
    await expect(boot({ providers: [own] })).rejects.toMatchObject(refusal)
    const overridden = builderOf({}).overrideProvider(EventDispatcher)
    await expect(
      overridden.useFactory({ factory: () => dispatcher }).compile(),
    ).rejects.toMatchObject(refusal)

    const unrelated = { provide: 'bus', useValue: new EventDispatcher() }
    await boot({ providers: [own, unrelated] }, { dispatcher })
  })

  it('refuses a second forRoot and wrong options', async () => {
    await expect(boot({ imports: [HooklineModule.forRoot()] })).rejects.toThrow('imported twice')
    await expect(boot({}, { debug: {} })).rejects.toThrow('needs a `token`')
    for (const options of [{ dispatcher: {} }, { verify: 'strict' }, { debug: true }, { on: 1 }]) {
      expect(() => HooklineModule.forRoot(options)).toThrow('of HooklineModule.forRoot')
    }
  })
})

describe('close()', () => {
  it('drains before providers are destroyed, and removes after their last hook', async () => {
    const { Users } = createClasses()
    const log = []
    @Injectable()
    class Audit {
      constructor(@Inject(Users) readonly users) {}
      @On('after:users.create', { background: true })
      async write({ result }) {
        log.push(await sleep(20, result))
      }
      onModuleDestroy() {
        log.push('destroyed')
      }
      onApplicationShutdown() {
        return this.users.create('last')
      }
    }
    const dispatcher = new EventDispatcher()
    dispatcher.on('tick', () => {})
    const app = await builderOf({ providers: [Users, Audit] }, { dispatcher }).compile()
    await app.get(Users).create('ada')
    await app.close()
    expect(log).toEqual(['ada', 'destroyed', 'last'])
    expect(Object.keys(dispatcher.getListeners())).toEqual(['tick'])
  })

  it('goes on if a listener ends only when its provider is destroyed', async () => {
    class Poller {
      @On('start', { background: true })
      poll() {
        return new Promise((resolve) => (this.onModuleDestroy = resolve))
      }
    }
    const app = await builderOf({ providers: [Poller] }).compile()
    app.get(EventDispatcher).dispatch('start')
    vi.useFakeTimers({ toFake: ['setTimeout'] })
    onTestFinished(() => void vi.useRealTimers())
    const closed = vi.fn()
    void app.close().then(closed)
    await vi.advanceTimersByTimeAsync(4999)
    expect(closed).not.toHaveBeenCalled()
    await vi.advanceTimersByTimeAsync(1)
    expect(closed).toHaveBeenCalled()
  })

  it('works on a locked dispatcher', async () => {
    const app = await builderOf({ providers: Object.values(createClasses()) }).compile()
    app.get(EventDispatcher).lock()
    await expect(app.close()).resolves.toBeUndefined()
  })
})
