import 'reflect-metadata'
import { EventDispatcher, Hookable, On } from '@hookline/core'
import {
  Lifecycle,
  container,
  inject,
  injectable,
  instanceCachingFactory,
  instancePerContainerCachingFactory,
  scoped,
} from 'tsyringe'
import { describe, expect, test } from 'vitest'
import { connect, containerOf, registerListeners, runInScope } from './index.ts'

@Hookable('songs')
class Songs {
  play() {}
}

@injectable()
class Audit {
  constructor(
    @inject('log') readonly log,
    @inject('user') readonly user,
  ) {
    log.push('built')
  }

  @On('before:songs.play', { priority: 5 })
  record() {
    this.log.push(this.user)
  }
}

function application() {
  const log = []
  const app = container.createChildContainer()
  app.registerInstance('log', log).registerInstance('user', 'nobody')
  const dispatcher = connect(app, new EventDispatcher())
  const scopeFor = (user) => app.createChildContainer().registerInstance('user', user)
  return { app, dispatcher, log, scopeFor, songs: app.resolve(Songs) }
}

test('a listener is listed without being built, then built once with its dependencies', () => {
  const { app, dispatcher, log, songs } = application()
  registerListeners(app, Audit)

  expect(dispatcher.getListeners('before:songs.play')).toMatchObject([
    { name: 'Audit.record', priority: 5, source: expect.stringContaining('listeners.test.ts') },
  ])
  expect(dispatcher.verify()).toEqual([])
  expect(log).toEqual([])

  songs.play()
  songs.play()
  expect(log).toEqual(['built', 'nobody', 'nobody'])
})

test("an unscoped listener first needed in a request does not keep that request's user", () => {
  const { app, log, scopeFor, songs } = application()
  registerListeners(app, Audit)
  runInScope(scopeFor('ada'), () => songs.play())
  expect(log).toEqual(['built', 'nobody'])
})

test("an unscoped listener's constructor runs outside the request's scope", () => {
  const { app, dispatcher, scopeFor, songs } = application()
  let seen
  class Curious {
    constructor() {
      seen = containerOf({ dispatcher })
    }
    @On('before:songs.play')
    listen() {}
  }
  registerListeners(app, Curious)
  runInScope(scopeFor('ada'), () => songs.play())
  expect(seen).toBe(app)
})

test.each([
  ['its own', undefined],
  ['another', 'listener'],
])('a listener that is scoped under %s token is built once for each scope', (_, token) => {
  const { app, log, scopeFor, songs } = application()
  @scoped(Lifecycle.ContainerScoped, token)
  class PerRequest {
    constructor(@inject('user') readonly user) {
      log.push('built')
    }
    @On('before:songs.play')
    record() {
      log.push(this.user)
    }
  }
  registerListeners(app, PerRequest)

  runInScope(scopeFor('ada'), () => [songs.play(), songs.play()])
  runInScope(scopeFor('bob'), () => songs.play())
  songs.play()
  expect(log).toEqual(['built', 'ada', 'ada', 'built', 'bob', 'built', 'nobody'])
})

const perScope = { lifecycle: Lifecycle.ContainerScoped }
const buildAudit = (from) => new Audit(from.resolve('log'), from.resolve('user'))

/** The users that the listener saw in two requests of Ada and one of Bob. */
function usersSeen({ log, scopeFor, songs }) {
  runInScope(scopeFor('ada'), () => [songs.play(), songs.play()])
  runInScope(scopeFor('bob'), () => songs.play())
  return log.splice(0).filter((it) => it !== 'built')
}

class StrictAudit extends Audit {}

test.each([
  [
    'a factory that caches per container',
    { useFactory: instancePerContainerCachingFactory(buildAudit) },
  ],
  ['an alias', { useToken: 'scoped' }],
  ['an alias of an alias', { useToken: 'alias' }],
  ['an alias of such a factory', { useToken: 'factory' }],
  ['a factory that resolves a scoped token', { useFactory: (from) => from.resolve('scoped') }],
  ['a scoped subclass', { useToken: StrictAudit }],
])("a listener from %s sees each request's user", (_, provider) => {
  const context = application()
  context.app
    .register(Audit, provider)
    .register('scoped', Audit, perScope)
    .register('alias', { useToken: 'scoped' })
    .register('factory', { useFactory: instancePerContainerCachingFactory(buildAudit) })
    .register(StrictAudit, { useToken: 'factory' }, perScope)
  registerListeners(context.app, Audit)
  expect(usersSeen(context)).toEqual(['ada', 'ada', 'bob'])
})

test.each([
  ['a plain factory', { useFactory: buildAudit }],
  ['a factory that caches once', { useFactory: instanceCachingFactory(buildAudit) }],
  ['an alias of a singleton', { useToken: 'singleton' }],
])("a listener from %s keeps no request's user", (_, provider) => {
  const context = application()
  context.app.register(Audit, provider).registerSingleton('singleton', Audit)
  registerListeners(context.app, Audit)
  expect(usersSeen(context)).toEqual(['nobody', 'nobody', 'nobody'])
})

test('after reset(), a listener follows its new registration', () => {
  const context = application()
  const { app, log } = context
  registerListeners(app, Audit)
  expect(usersSeen(context)).toEqual(['nobody', 'nobody', 'nobody'])
  app.reset()
  app.registerInstance('log', log).register(Audit, Audit, perScope)
  expect(usersSeen(context)).toEqual(['ada', 'ada', 'bob'])
})

test('a listener that cannot be built fails the call, and is tried again on the next', () => {
  const { app, songs } = application()
  @injectable()
  class Needy {
    constructor(@inject('mail') readonly mail) {}
    @On('before:songs.play')
    send() {
      this.mail.push('sent')
    }
  }
  registerListeners(app, Needy)
  expect(() => songs.play()).toThrow('unregistered dependency token: "mail"')

  app.registerInstance('mail', [])
  songs.play()
  expect(app.resolve('mail')).toEqual(['sent'])
})

test('a constructor that emits its own event gets an error, not a stack overflow', () => {
  const { app, songs } = application()
  @injectable()
  class Eager {
    constructor(songs: Songs) {
      songs.play()
    }
    @On('before:songs.play')
    listen() {}
  }
  registerListeners(app, Eager)
  expect(() => songs.play()).toThrow('Building the listener class Eager')
})

test('clearInstances() drops built listeners along with their dependencies', () => {
  const { app, log, songs } = application()
  registerListeners(app, Audit)
  songs.play()
  app.clearInstances()
  app.registerInstance('log', log).registerInstance('user', 'mock')
  songs.play()
  expect(log).toEqual(['built', 'nobody', 'built', 'mock'])
})

test('registering again changes nothing, and a remover removes only what its call added', () => {
  const { app, dispatcher } = application()
  const count = () => dispatcher.getListeners('before:songs.play').length
  const remove = registerListeners(app, Audit, Audit)
  registerListeners(app.createChildContainer(), Audit)()
  expect(count()).toBe(1)

  remove[Symbol.dispose]()
  expect(count()).toBe(0)

  registerListeners(app, Audit)
  remove()
  registerListeners(app, Audit)
  expect(count()).toBe(1)
})

test('two applications each build their own listener', () => {
  const [first, second] = [application(), application()]
  registerListeners(first.app, Audit)
  registerListeners(second.app, Audit)
  first.songs.play()
  expect(second.log).toEqual([])
  second.songs.play()
  expect([first.log.length, second.log.length]).toEqual([2, 2])
})

test('one bad class leaves none registered', () => {
  const { app, dispatcher } = application()
  expect(() => registerListeners(app, Audit, undefined)).toThrow('Argument 3')
  expect(() => registerListeners(app, Audit, class Deaf {})).toThrow('Deaf')
  expect(dispatcher.hasListeners()).toBe(false)

  registerListeners(app, Audit)
  expect(dispatcher.hasListeners()).toBe(true)
})

test('a container that is not connected is refused with the cure', () => {
  expect(() => registerListeners(container.createChildContainer(), Audit)).toThrow('connect()')
})

describe('in a group', () => {
  function grouped() {
    const context = application()
    const { app, dispatcher } = context
    const load = (Class) => dispatcher.group('audit', () => registerListeners(app, Class))
    const groups = () => dispatcher.getListeners('before:songs.play').map((it) => it.group)
    return { ...context, load, groups }
  }

  test('a class stays registered once, however often the group runs', () => {
    const { load, groups, log, songs } = grouped()
    const [removeFirst] = [load(Audit), load(Audit), load(Audit)]
    removeFirst()
    songs.play()
    expect(groups()).toEqual(['audit'])
    expect(log).toEqual(['built', 'nobody'])
  })

  test('a reloaded class takes the place of the earlier one, in each scope', () => {
    const context = grouped()
    for (const version of [1, 2]) {
      @scoped(Lifecycle.ContainerScoped)
      class Reloaded {
        constructor(@inject('user') readonly user) {}
        @On('before:songs.play')
        record() {
          context.log.push(this.user + version)
        }
      }
      context.load(Reloaded)
      expect(usersSeen(context)).toEqual(['ada', 'ada', 'bob'].map((it) => it + version))
    }
  })

  test('a run that throws leaves the class as it was, registered or not', async () => {
    const { app, dispatcher, load, groups } = grouped()
    const fail = () =>
      dispatcher.group('audit', () => [registerListeners(app, Audit), registerListeners(app, null)])
    expect(fail).toThrow('no class')
    expect(groups()).toEqual([])

    load(Audit)
    expect(fail).toThrow('no class')
    await Promise.resolve()
    registerListeners(app, Audit)
    expect(groups()).toEqual(['audit'])
  })

  test('a class can be registered again once its group is removed', () => {
    const { app, load, groups } = grouped()
    load(Audit)()
    expect(groups()).toEqual([])
    registerListeners(app, Audit)
    expect(groups()).toEqual([undefined])
  })
})

test('registering again does not bring back a listener that has had its one run', () => {
  const { app, log, songs } = application()
  class Greeter {
    @On('before:songs.play', { once: true })
    greet() {
      log.push('hello')
    }
  }
  for (let round = 0; round < 2; round++) {
    registerListeners(app, Greeter)
    songs.play()
  }
  expect(log).toEqual(['hello'])
})
