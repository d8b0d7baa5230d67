import 'reflect-metadata'
import { EventDispatcher, On } from '@hookline/core'
import {
  Lifecycle,
  container,
  delay,
  inject,
  injectable,
  instanceCachingFactory,
  scoped,
} from 'tsyringe'
import { expect, test } from 'vitest'
import { connect, registerListeners, runInScope } from './index.ts'

class Closable {
  isOpen = true
  dispose() {
    this.isOpen = false
  }
}

class Socket extends Closable {}

@injectable()
class Pool extends Closable {
  constructor(readonly socket: Socket) {
    super()
  }
}

function application(parent = container) {
  const app = parent.createChildContainer()
  return { app, dispatcher: connect(app, new EventDispatcher()), scope: app.createChildContainer() }
}

const openness = (...closables) => closables.map((it) => it.isOpen)

test.each([
  ["the application's singleton", (app) => app.registerSingleton('pool', Pool)],
  ["its parent's singleton", (_app, parent) => parent.registerSingleton('pool', Pool)],
  ['an alias', (app) => app.registerSingleton(Pool).register('pool', { useToken: Pool })],
  [
    'the result of a caching factory',
    (app) => app.register('pool', { useFactory: instanceCachingFactory((it) => it.resolve(Pool)) }),
  ],
])('%s closes with the application, though a scoped listener built it', async (_, register) => {
  const parent = container.createChildContainer()
  const { app, dispatcher, scope } = application(parent)
  register(app, parent)
  @scoped(Lifecycle.ContainerScoped)
  class Audit extends Closable {
    constructor(
      @inject('pool') readonly pool,
      readonly socket: Socket,
    ) {
      super()
    }
    @On('ping')
    record() {}
  }
  registerListeners(app, Audit)
  runInScope(scope, () => dispatcher.dispatch('ping', {}))
  const audit = scope.resolve(Audit)

  await scope.dispose()
  expect(openness(audit, audit.socket)).toEqual([false, false])
  expect(openness(audit.pool, audit.pool.socket)).toEqual([true, true])

  await app.dispose()
  expect(openness(audit.pool, audit.pool.socket)).toEqual([false, false])
})

test("a scope's own singleton closes with it, and not with a scope inside it", async () => {
  const { scope } = application()
  const inner = scope.registerSingleton(Pool).createChildContainer()
  const pool = inner.resolve(Pool)
  await inner.dispose()
  expect(pool.isOpen).toBe(true)
  await scope.dispose()
  expect(pool.isOpen).toBe(false)
})

test('a scoped instance closes with its scope, even if a singleton asked for it first', async () => {
  const { app, scope } = application()
  app.registerSingleton(Pool).register(Socket, Socket, { lifecycle: Lifecycle.ContainerScoped })
  const pool = scope.resolve(Pool)
  await scope.dispose()
  expect(openness(pool, pool.socket)).toEqual([true, false])
})

test('a singleton that fails to build leaves later instances to the scope', async () => {
  const { app, scope } = application()
  app.registerSingleton('broken', 'missing')
  expect(() => scope.resolve('broken')).toThrow('missing')
  const socket = scope.resolve(Socket)
  await scope.dispose()
  expect(socket.isOpen).toBe(false)
})

test("a singleton's delayed dependencies outlive the scope, used by then or not", async () => {
  @injectable()
  class Lazy {
    constructor(
      @inject(delay(() => Socket)) readonly early,
      @inject(delay(() => Socket)) readonly late,
    ) {}
  }
  const { app, scope } = application()
  app.registerSingleton(Lazy)
  const { early, late } = scope.resolve(Lazy)
  expect(early.isOpen).toBe(true)
  await scope.dispose()
  expect(openness(early, late)).toEqual([true, true])
  await app.dispose()
  expect(openness(early, late)).toEqual([false, false])
})
