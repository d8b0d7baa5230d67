// How tsyringe keeps its registrations. internals.test.ts pins each assumption.

// tsyringe throws on import unless this came first.
import 'reflect-metadata'
import { installedVersion, requirePeer } from '@hookline/internal'
import {
  Lifecycle,
  instanceCachingFactory,
  instancePerContainerCachingFactory,
  type DependencyContainer,
  type InjectionToken,
} from 'tsyringe'

// Containers have had disposables since this version.
requirePeer('hookline/tsyringe', 'tsyringe', '4.7.0', installedVersion('tsyringe', import.meta.url))

export interface Registration {
  provider: { useClass?: unknown; useToken?: InjectionToken; useFactory?: unknown }
  options: { lifecycle: Lifecycle }
}

interface Registry {
  parent?: DependencyContainer
  _registry: {
    entries(): Iterable<[InjectionToken, Registration[]]>
    setAll(token: InjectionToken, registrations: Registration[]): void
  }
  getAllRegistrations(token: InjectionToken): Registration[] | null
}

const registryOf = (container: DependencyContainer): Registry => container as unknown as Registry

// A caching factory has no lifecycle and no mark, but all that one maker returns have the same text.
const CACHES_ONCE = String(instanceCachingFactory(Object))
const CACHES_PER_CONTAINER = String(instancePerContainerCachingFactory(Object))

/** The lifecycle that a registration has in effect, that of a caching factory included. */
export function lifecycleOf({ provider, options }: Registration): Lifecycle {
  if (!provider.useFactory) return options.lifecycle
  const text = String(provider.useFactory)
  if (text === CACHES_PER_CONTAINER) return Lifecycle.ContainerScoped
  return text === CACHES_ONCE ? Lifecycle.Singleton : Lifecycle.Transient
}

export function isContainer(value: unknown): value is DependencyContainer {
  return typeof (value as Partial<Registry> | null)?.getAllRegistrations === 'function'
}

/** The container, then its parent, and so on up to the root. */
export function* lineageOf(container: DependencyContainer): Generator<DependencyContainer> {
  let current: DependencyContainer | undefined = container
  for (; current; current = registryOf(current).parent) yield current
}

/** The registrations of the container itself, without those that it inherits. */
export function registrationsOf(container: DependencyContainer): Registration[] {
  return [...registryOf(container)._registry.entries()].flatMap(([, all]) => all)
}

/**
 * Whether each scope has an instance of its own: by the token's registration and the aliases that
 * it leads through, or failing that by a registration of the class under another token.
 */
export function isPerScope(container: DependencyContainer, token: InjectionToken): boolean {
  // tsyringe refuses a cycle of aliases only within one container.
  const aliases = new Set([token])
  for (const alias of aliases) {
    const registration = registryOf(container).getAllRegistrations(alias)?.at(-1)
    if (!registration) return isScopedUnderAnotherToken(container, alias)
    const lifecycle = lifecycleOf(registration)
    if (lifecycle === Lifecycle.ContainerScoped) return true
    const { useToken } = registration.provider
    if (useToken && lifecycle !== Lifecycle.Singleton) aliases.add(useToken)
  }
  return false
}

function isScopedUnderAnotherToken(container: DependencyContainer, Class: unknown): boolean {
  return [...lineageOf(container)]
    .flatMap(registrationsOf)
    .filter(isDeclaredScoped)
    .some(({ provider }) => (provider.useClass ?? provider.useToken) === Class)
}

const isDeclaredScoped = ({ options }: Registration): boolean =>
  options.lifecycle === Lifecycle.ContainerScoped

/**
 * tsyringe gives a child its own `ContainerScoped` registrations only as it creates the child. A
 * class decorated later would be one object for all scopes and keep the first request's user.
 */
export function adoptScopedRegistrations(
  container: DependencyContainer,
  token: InjectionToken,
): void {
  if (container.isRegistered(token)) return
  const registry = registryOf(container)
  const inherited = registry.getAllRegistrations(token)
  if (!inherited?.some(isDeclaredScoped)) return
  registry._registry.setAll(
    token,
    inherited.map((it) =>
      isDeclaredScoped(it) ? { provider: it.provider, options: it.options } : it,
    ),
  )
}
