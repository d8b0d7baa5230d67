// Nest has no hook for "an instance was built", nor one that precedes every `onModuleInit`. This
// file holds all that Hookline assumes of Nest's container in their place.
import { HooklineError } from '@hookline/core'
import type { FactoryProvider, InjectionToken } from '@nestjs/common'
import type {
  DiscoveryService,
  LazyModuleLoader,
  ModulesContainer,
  NestContainer,
} from '@nestjs/core'

/** Nest's record of one provider, controller, enhancer or middleware. */
export type Wrapper = ReturnType<DiscoveryService['getProviders']>[number]

/** Where a wrapper keeps its instance for one request and one consumer. */
type Slot = ReturnType<Wrapper['getInstanceByContextId']>

/** Gives the value that a token of the same module has so far. */
type Peek = (token: InjectionToken) => unknown

/**
 * A provider that Nest builds before any that has a dependency, and so before one provider can call
 * another. Injecting `ModulesContainer` would cost it that place, so it starts from its own wrapper.
 */
export function firstProvider(
  provide: InjectionToken,
  create: (modules: ModulesContainer, peek: Peek) => unknown,
): FactoryProvider {
  function useFactory(this: Wrapper | undefined): unknown {
    const host = this?.host
    const container = host && (Reflect.get(host, 'container') as NestContainer | undefined)
    if (!container) {
      throw new HooklineError(
        'UNSUPPORTED_NEST',
        'hookline/nest cannot reach the providers in this version of Nest. Use Nest 11 or 12, or update Hookline.',
      )
    }
    return create(container.getModules(), (token) => host.providers.get(token)?.instance)
  }
  return { provide, useFactory }
}

/**
 * Visits each wrapper, now and whenever Nest adds one, as it does for middleware and lazy modules.
 * `isListed` says that it is among a module's `providers` or `controllers`.
 */
export function watchWrappers(
  modules: ModulesContainer,
  visit: (wrapper: Wrapper, isListed: boolean) => void,
): void {
  watchValues(modules, ({ providers, controllers, injectables, middlewares }) => {
    for (const wrappers of [providers, controllers, injectables, middlewares]) {
      const isListed = wrappers === providers || wrappers === controllers
      watchValues<Wrapper>(wrappers, (wrapper) => wrapper.isAlias || visit(wrapper, isListed))
    }
  })
}

function watchValues<Value>(map: Map<unknown, Value>, visit: (value: Value) => unknown): void {
  for (const value of map.values()) visit(value)
  const set = map.set.bind(map)
  map.set = (key, value) => {
    visit(value)
    return set(key, value)
  }
}

/** Visits each instance of a wrapper, in any scope, before Nest hands it to anyone. */
export function watchInstances(wrapper: Wrapper, visit: (instance: unknown) => void): void {
  const watched = new WeakSet<Slot>()
  const watch = (slot: Slot): Slot => {
    if (watched.has(slot)) return slot
    watched.add(slot)
    let instance: unknown = slot.instance
    // Until then, a slot holds at most a stand-in whose constructor has not run.
    if (slot.isResolved) visit(instance)
    return Object.defineProperty(slot, 'instance', {
      get: () => instance,
      set: (built) => visit((instance = built)),
    })
  }

  const find = wrapper.getInstanceByContextId
  wrapper.getInstanceByContextId = function (...context) {
    return watch(find.apply(this, context))
  }
  // This reads the singleton's slot, which may be filled already.
  void wrapper.instance
}

/**
 * Ends each load of a lazy module with `check`, since Nest runs no lifecycle hook there. Of loads that
 * overlap only the last does so, because asking {@link isScoped} too early fixes a wrong answer.
 */
export function afterLazyLoads(loader: LazyModuleLoader, check: () => void): void {
  const load = loader.load.bind(loader)
  let loading = 0
  loader.load = async (...args) => {
    loading++
    const module = await load(...args).finally(() => loading--)
    if (loading === 0) check()
    return module
  }
}

/** The class that Nest will construct. A value or a factory has none. */
export const classOf = (wrapper: Wrapper): unknown =>
  wrapper.isNotMetatype ? undefined : wrapper.metatype

/** Request scope spreads from dependencies, so this is known only once Nest has resolved them. */
export const isScoped = (wrapper: Wrapper): boolean =>
  wrapper.isTransient || !wrapper.isDependencyTreeStatic()

/** Nest shuts modules down in the order of their distance from the root, global ones last. */
export function shutDownFirst(modules: ModulesContainer, type: unknown): void {
  for (const module of modules.values()) if (module.metatype === type) module.distance = -1
}
