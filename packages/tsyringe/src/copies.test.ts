import 'reflect-metadata'
import { EventDispatcher, Hookable, On } from '@hookline/core'
import { Lifecycle, container, inject, scoped } from 'tsyringe'
import { expect, test, vi } from 'vitest'
import * as first from './index.ts'

vi.resetModules()
const second = await import('./index.ts')

@Hookable('orders')
class Orders {
  place() {
    return []
  }
}

@scoped(Lifecycle.ContainerScoped)
class Sign {
  constructor(@inject('user') readonly user) {}

  @On('after:orders.place')
  sign(event) {
    event.result.push(this.user)
  }
}

function application() {
  const app = container.createChildContainer()
  return { app, dispatcher: first.connect(app, new EventDispatcher()) }
}

test("a scope that one copy opens holds for the other's listeners", () => {
  expect(second.runInScope).not.toBe(first.runInScope)
  const { app, dispatcher } = application()
  first.registerListeners(app, Sign)
  const scope = app.createChildContainer().registerInstance('user', 'ada')
  second.runInScope(scope, () => {
    expect(app.resolve(Orders).place()).toEqual(['ada'])
    expect(first.containerOf({ dispatcher })).toBe(scope)
  })
  expect(second.containerOf({ dispatcher })).toBe(app)
})

test('a class that both copies register listens once, and is dropped with the instances', () => {
  const { app } = application()
  second.registerListeners(app, Sign)
  first.registerListeners(app, Sign)
  for (const user of ['ada', 'bob']) {
    app.clearInstances()
    expect(app.registerInstance('user', user).resolve(Orders).place()).toEqual([user])
  }
})

test("a copy does not take over the other's container or singleton", () => {
  const { app } = application()
  expect(() => second.connect(app, new EventDispatcher())).toThrow('already connected')
  app.registerSingleton(Orders).resolve(Orders)
  const child = app.createChildContainer()
  second.connect(child, new EventDispatcher())
  expect(() => child.resolve(Orders)).toThrow('already emits')
})
