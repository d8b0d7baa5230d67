import 'reflect-metadata'
import { EventDispatcher, Hookable, dispatcher as exported } from '@hookline/core'
import { cleanEnv, port } from 'envalid'
import {
  Lifecycle,
  container,
  delay,
  inject,
  injectAll,
  injectable,
  instanceCachingFactory,
  scoped,
  singleton,
} from 'tsyringe'
import { describe, expect, test } from 'vitest'
import { connect, registerListeners } from './index.ts'

@Hookable('songs')
class Songs {
  play() {
    return 'playing'
  }
}

function application() {
  const app = container.createChildContainer()
  const dispatcher = connect(app, new EventDispatcher())
  const heard = []
  dispatcher.on('before:*', (event) => void heard.push(event.name))
  return { app, dispatcher, heard }
}

const withCode = (code) => expect.objectContaining({ code })

describe('a hookable instance emits to the dispatcher when it comes from', () => {
  test.each([
    ['a class token', (app) => app.resolve(Songs)],
    ['a string token', (app) => app.register('songs', Songs).resolve('songs')],
    ['a symbol token', (app) => app.register(Symbol.for('s'), Songs).resolve(Symbol.for('s'))],
    ['an alias', (app) => app.register('alias', { useToken: Songs }).resolve('alias')],
    ['a value', (app) => app.registerInstance('songs', new Songs()).resolve('songs')],
    ['a frozen value', (app) => app.registerInstance('s', Object.freeze(new Songs())).resolve('s')],
    ['a proxy', (app) => app.registerInstance('s', new Proxy(new Songs(), {})).resolve('s')],
    ['a factory', (app) => app.register('s', { useFactory: () => new Songs() }).resolve('s')],
    [
      'a caching factory',
      (app) =>
        app.register('s', { useFactory: instanceCachingFactory(() => new Songs()) }).resolve('s'),
    ],
    ['resolveAll', (app) => app.register('s', Songs).register('s', Songs).resolveAll('s')[0]],
    ['delay()', (app) => app.resolve(delay(() => Songs))],
    [
      'a delayed provider',
      (app) => app.register('s', { useClass: delay(() => Songs) }).resolve('s'),
    ],
    ['a grandchild', (app) => app.createChildContainer().createChildContainer().resolve(Songs)],
  ])('%s', (_, resolve) => {
    const { app, heard } = application()
    expect(resolve(app).play()).toBe('playing')
    expect(heard).toEqual(['before:songs.play'])
  })

  test('constructor injection at any depth, in time for the constructor to call it', () => {
    @injectable()
    class Player {
      constructor(songs: Songs, @injectAll('more') more) {
        songs.play()
        more[0].play()
      }
    }
    @injectable()
    class Radio {
      constructor(readonly player: Player) {}
    }
    const { app, heard } = application()
    app.register('more', Songs).resolve(Radio)
    expect(heard).toHaveLength(2)
  })

  test('a cycle that delay() breaks', () => {
    @Hookable('hen')
    @injectable()
    class Hen {
      constructor(@inject(delay(() => Egg)) readonly egg) {}
      lay() {
        return this.egg.hatch()
      }
    }
    @injectable()
    @Hookable('egg')
    class Egg {
      constructor(@inject(delay(() => Hen)) readonly hen) {}
      hatch() {
        return 'chick'
      }
    }
    const { app, heard } = application()
    expect(app.resolve(Hen).egg.hen.lay()).toBe('chick')
    expect(heard).toEqual(['before:hen.lay', 'before:egg.hatch'])
  })
})

test('what is not hookable passes through, an optional dependency too', () => {
  @injectable()
  class Consumer {
    constructor(@inject('missing', { isOptional: true }) readonly missing) {}
  }
  const { app } = application()
  for (const value of [0, 'text', Songs, Object.create(null)]) {
    expect(app.registerInstance('value', value).resolve('value')).toBe(value)
  }
  expect(app.register('null', { useFactory: () => null }).resolve('null')).toBeNull()
  expect(app.resolve(Consumer).missing).toBeUndefined()
})

test("envalid's settings, which throw on an unknown key, pass through", () => {
  const env = cleanEnv({ PORT: '80' }, { PORT: port() })
  expect(() => env.unknown).toThrow('unknown')
  @injectable()
  class Server {
    constructor(
      @inject('alias') readonly one,
      @injectAll('env') readonly all,
    ) {}
  }
  const { app } = application()
  app.registerInstance('env', env).register('env', { useFactory: () => env })
  app.register('alias', { useToken: 'env' }, { lifecycle: Lifecycle.ContainerScoped })

  const { one, all } = app.createChildContainer().resolve(Server)
  expect([one, ...all].map((it) => it.PORT)).toEqual([80, 80, 80])
})

test.each([
  ['an unregistered class', () => {}],
  ['a singleton', (app) => app.registerSingleton(Songs)],
  ['a value', (app) => app.registerInstance(Songs, new Songs())],
  ['a factory', (app) => app.register(Songs, { useFactory: () => new Songs() })],
])('a call from afterResolution reaches its listeners, for %s', (_, register) => {
  for (const method of ['resolve', 'resolveAll']) {
    const { app, heard } = application()
    register(app)
    app.afterResolution(Songs, (_token, songs) => [songs].flat()[0].play())
    app[method](Songs)
    expect(heard).toEqual(['before:songs.play'])
  }
})

test("an object inside a factory's result emits once it is attached", () => {
  const { app, dispatcher, heard } = application()
  const { songs } = app
    .register('all', { useFactory: () => ({ songs: new Songs() }) })
    .resolve('all')
  songs.play()
  expect(heard).toEqual([])
  dispatcher.attach(songs).play()
  expect(heard).toEqual(['before:songs.play'])
})

test('the dispatcher defaults to the exported one, and can be injected', () => {
  @injectable()
  class Shop {
    constructor(readonly dispatcher: EventDispatcher) {}
  }
  const app = container.createChildContainer()
  expect(connect(app)).toBe(exported)
  expect(app.resolve(Shop).dispatcher).toBe(exported)
})

test.each(['clearInstances', 'reset'])('the connection survives %s()', (method) => {
  const { app, dispatcher, heard } = application()
  app[method]()
  app.resolve(Songs).play()
  expect(app.resolve(EventDispatcher)).toBe(dispatcher)
  expect(heard).toHaveLength(1)
})

test('an application with no listeners boots and lists none', () => {
  const app = container.createChildContainer()
  const dispatcher = connect(app, new EventDispatcher())
  registerListeners(app)
  expect(app.resolve(Songs).play()).toBe('playing')
  expect(dispatcher.getListeners()).toEqual({})
  expect(dispatcher.verify()).toEqual([])
})

test('a scoped class decorated after the container was made is still one for each scope', () => {
  const { app } = application()
  @scoped(Lifecycle.ContainerScoped)
  class Late {}
  const [first, second] = [app.createChildContainer(), app.createChildContainer()]

  expect(first.resolve(Late)).toBe(first.resolve(Late))
  expect(second.resolveAll(Late)[0]).not.toBe(first.resolve(Late))
  expect(second.resolve(Late)).not.toBe(app.resolve(Late))
})

test('a child made before connect keeps its scoped instance from the application', () => {
  const app = container.createChildContainer().registerInstance('user', 'system')
  const early = app.createChildContainer().registerInstance('user', 'ada')
  connect(app, new EventDispatcher())
  @scoped(Lifecycle.ContainerScoped)
  class Session {
    constructor(@inject('user') readonly user) {}
  }

  expect([early.resolve(Session).user, app.resolve(Session).user]).toEqual(['ada', 'system'])
})

test('resolve works apart from its container', () => {
  const { app, heard } = application()
  for (const { resolve } of [app, app.createChildContainer()]) resolve(Songs).play()
  expect(heard).toEqual(['before:songs.play', 'before:songs.play'])
})

describe('two applications in one process', () => {
  test("never see each other's events", () => {
    const [first, second] = [application(), application()]
    first.app.resolve(Songs).play()
    expect([first.heard.length, second.heard.length]).toEqual([1, 0])
    second.app.resolve(Songs).play()
    expect([first.heard.length, second.heard.length]).toEqual([1, 1])
  })

  test("stay apart when one's container is a child of the other's", () => {
    const outer = application()
    const inner = outer.app.createChildContainer()
    const dispatcher = connect(inner, new EventDispatcher())
    const heard = []
    dispatcher.on('before:songs.play', () => void heard.push('inner'))

    inner.createChildContainer().resolve(Songs).play()
    expect([outer.heard, heard]).toEqual([[], ['inner']])
  })

  test('cannot share a hookable singleton, and are told the cure at any depth', () => {
    @singleton()
    @Hookable('stock')
    class Stock {
      count() {}
    }
    @injectable()
    class Shop {
      constructor(readonly stock: Stock) {}
    }
    const [first, second] = [application(), application()]
    first.app.resolve(Stock)

    expect(() => second.app.resolve(Stock)).toThrow(withCode('SHARED_SINGLETON'))
    expect(() => second.app.resolve(Shop)).toThrow('registerSingleton(Stock)')

    second.app.registerSingleton(Stock).resolve(Shop).stock.count()
    expect([first.heard, second.heard]).toEqual([[], ['before:stock.count']])
  })

  test("leave a plain singleton's dependencies with the first that resolved it", () => {
    @singleton()
    class Jukebox {
      constructor(readonly songs: Songs) {}
    }
    const [first, second] = [application(), application()]
    first.app.resolve(Jukebox)
    second.app.resolve(Jukebox).songs.play()
    expect([first.heard.length, second.heard.length]).toEqual([1, 0])
  })
})

test('connecting again changes nothing, and to another dispatcher is refused', () => {
  const { app, dispatcher } = application()
  expect(connect(app, dispatcher)).toBe(dispatcher)
  expect(() => connect(app, new EventDispatcher())).toThrow(withCode('ALREADY_CONNECTED'))
  expect(app.resolveAll(EventDispatcher)).toHaveLength(1)
})

test('wrong arguments are refused', () => {
  expect(() => connect(undefined)).toThrow('no tsyringe container')
  expect(() => connect(new EventDispatcher(), container)).toThrow('no tsyringe container')
  expect(() => connect(container.createChildContainer(), {})).toThrow('no EventDispatcher')
})
