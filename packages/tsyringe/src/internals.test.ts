// What interception.ts and registrations.ts assume of tsyringe, checked on unconnected containers.
import 'reflect-metadata'
import {
  Lifecycle,
  container,
  delay,
  inject,
  injectAll,
  injectable,
  instanceCachingFactory,
  instancePerContainerCachingFactory,
  scoped,
} from 'tsyringe'
import { expect, test, vi } from 'vitest'

test('dependencies come through resolve and resolveAll on the container instance', () => {
  @injectable()
  class Consumer {
    constructor(
      @inject('alias') readonly one,
      @injectAll('value') readonly all,
    ) {}
  }
  const child = container.createChildContainer()
  child.register('value', { useValue: 1 }).register('alias', { useToken: 'value' })
  const resolve = vi.spyOn(child, 'resolve')
  const resolveAll = vi.spyOn(child, 'resolveAll')

  child.resolve(Consumer)

  expect(resolve.mock.calls.map(([token]) => token)).toEqual([Consumer, 'alias', 'value'])
  expect(resolveAll.mock.calls.map(([token]) => token)).toEqual(['value'])
})

test('construct makes the delay() proxy from a non-function, and its object comes through resolve', () => {
  class Late {
    value = 1
  }
  const child = container.createChildContainer()
  // Not a spy, which would look at the proxy and so build its object.
  const calls = []
  for (const method of ['construct', 'resolve']) {
    const original = child[method].bind(child)
    child[method] = (token, ...rest) => {
      calls.push(`${method} ${typeof token}`)
      return original(token, ...rest)
    }
  }

  const proxy = child.resolve(delay(() => Late))
  expect(calls.splice(0)).toEqual(['resolve object', 'construct object'])

  expect(proxy.value).toBe(1)
  expect(calls).toEqual(['resolve function', 'construct function'])
})

test('a child knows its parent, and registrations hold provider, lifecycle and instance', () => {
  class Service {}
  const parent = container.createChildContainer().registerSingleton(Service)
  const child = parent.createChildContainer()
  const instance = child.resolve(Service)
  const registrations = [
    { provider: { useClass: Service }, options: { lifecycle: Lifecycle.Singleton }, instance },
  ]

  expect(child.parent).toBe(parent)
  expect(container.parent).toBeUndefined()
  expect(child.getAllRegistrations(Service)).toEqual(registrations)
  expect(child.getAllRegistrations('unknown')).toBeNull()
  expect([...parent._registry.entries()]).toContainEqual([Service, registrations])

  child._registry.setAll('copy', registrations)
  expect(child.resolve('copy')).toBe(instance)
})

test('a scoped class decorated after a child was made is shared by the scopes of that child', () => {
  const app = container.createChildContainer()
  @scoped(Lifecycle.ContainerScoped)
  class Late {}

  expect(app.createChildContainer().resolve(Late)).toBe(app.createChildContainer().resolve(Late))
})

test('a registered value comes through resolveRegistration, ahead of afterResolution', () => {
  const child = container.createChildContainer().registerInstance('value', 1)
  const resolveRegistration = vi.spyOn(child, 'resolveRegistration')
  const afterResolution = vi.fn()
  child.afterResolution('value', afterResolution)
  child.resolve('value')
  expect(resolveRegistration).toHaveBeenCalledBefore(afterResolution)
})

test("the container that builds a disposable keeps it, even if it is its parent's singleton", async () => {
  class Pool {
    dispose() {}
  }
  const parent = container.createChildContainer().registerSingleton(Pool)
  const child = parent.createChildContainer()
  const pool = child.resolve(Pool)
  await child.dispose()
  expect([...child.disposables]).toEqual([pool])
  expect([parent.disposables.size, parent.disposed, child.disposed]).toEqual([0, false, true])
})

test('the text of a caching factory tells which kind it is', () => {
  const texts = [instanceCachingFactory, instancePerContainerCachingFactory].map((cache) => {
    expect(String(cache(() => 1))).toBe(String(cache(() => 2)))
    return String(cache(() => 1))
  })
  expect(texts[0]).not.toBe(texts[1])
})
