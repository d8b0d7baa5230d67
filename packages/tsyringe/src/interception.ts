// How tsyringe resolves and disposes. internals.test.ts pins each assumption.

// tsyringe throws on import unless this came first.
import 'reflect-metadata'
import { processWide } from '@hookline/internal'
import { Lifecycle, type DependencyContainer, type InjectionToken } from 'tsyringe'
import {
  adoptScopedRegistrations,
  lifecycleOf,
  lineageOf,
  registrationsOf,
  type Registration,
} from './registrations.ts'

interface Internals {
  disposed: boolean
  disposables: Set<object>
  construct(Class: InjectionToken, context: unknown): object
  resolveRegistration(registration: Registration, context: unknown): unknown
  resolve(token: InjectionToken, ...rest: unknown[]): unknown
  resolveAll(token: InjectionToken, ...rest: unknown[]): unknown[]
}

/** What `delay()` returns. */
interface Delayed {
  createProxy(build: (Class: InjectionToken) => unknown): object
}

/** What an intercepted container reports, and asks. */
export interface Observer {
  /** It has an object for a caller or a dependent, which no `afterResolution` has seen yet. */
  resolved(container: DependencyContainer, instance: object): void
  /** It dropped its instances, by `clearInstances()` or `reset()`. */
  cleared(container: DependencyContainer): void
  /** Whether it is an application's own container, and so no scope. */
  isApplication(container: DependencyContainer): boolean
}

const intercepted = processWide('tsyringe intercepted', () => new WeakSet<DependencyContainer>())

/** Looking at a `delay()` proxy builds its object, which in a cycle overflows the stack. */
const delayProxies = processWide('tsyringe delay proxies', () => new WeakSet<object>())

const scopedInstances = processWide('tsyringe scoped instances', () => new WeakSet<object>())

const internalsOf = (container: DependencyContainer): Internals => container as unknown as Internals

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null

/** Whether a registration that keeps one instance for each scope has given this object. */
export const isScopedInstance = (instance: object): boolean => scopedInstances.has(instance)

/**
 * Makes a container and its later children report to the observer. `afterResolution` cannot do
 * this, since it is per token and does not reach children. tsyringe calls its own methods through
 * `this`, so methods set on the instance see every depth.
 */
export function intercept(container: DependencyContainer, observer: Observer): void {
  if (intercepted.has(container)) return
  intercepted.add(container)
  interceptBuilding(container, observer)

  const internals = internalsOf(container)
  for (const method of ['resolve', 'resolveAll'] as const) {
    const resolve = internals[method]
    internals[method] = (token, ...rest) => {
      adoptScopedRegistrations(container, token)
      return resolve.call(container, token, ...rest) as never
    }
  }
  for (const method of ['clearInstances', 'reset'] as const) {
    const clear = container[method]
    container[method] = () => {
      clear.call(container)
      observer.cleared(container)
    }
  }
  const { createChildContainer } = container
  container.createChildContainer = () => {
    const child = createChildContainer.call(container)
    intercept(child, observer)
    return child
  }
}

/**
 * tsyringe lets the container that built an object dispose of it. A scope that happens to build a
 * singleton would close it for everyone, so it hands over all that it builds for a singleton.
 */
function interceptBuilding(container: DependencyContainer, observer: Observer): void {
  const internals = internalsOf(container)
  const { construct, resolveRegistration } = internals
  /** The singleton for which the container is building now. */
  let singleton: Registration | undefined

  function buildFor<Result>(holder: Registration | undefined, build: () => Result): Result {
    const outer = singleton
    singleton = holder
    try {
      return build()
    } finally {
      singleton = outer
    }
  }

  function report<Value>(value: Value): Value {
    if (isObject(value) && !delayProxies.has(value)) observer.resolved(container, value)
    return value
  }

  /** The proxy builds its object when it is first used, which may be after the scope has ended. */
  function proxyFor(delayed: Delayed, context: unknown): object {
    const holder = singleton
    const proxy = delayed.createProxy((Class) => {
      const builder = holder && internals.disposed ? keeperOf(holder) : internals
      return buildFor(holder, () => builder.resolve(Class, context))
    })
    delayProxies.add(proxy)
    return proxy
  }

  /** The container that has the singleton's registration, or the application's if that is nearer. */
  function keeperOf(holder: Registration): Internals {
    const lineage = [...lineageOf(container)]
    // A child shares some registrations with its parent, so the one furthest up counts.
    const owner = lineage.findLast((it) => registrationsOf(it).includes(holder))
    return internalsOf(lineage.find((it) => it === owner || observer.isApplication(it))!)
  }

  internals.construct = (Class, context) => {
    if (isObject(Class) && 'createProxy' in Class) return proxyFor(Class as Delayed, context)
    const instance = construct.call(container, Class, context)
    if (singleton && internals.disposables.delete(instance)) {
      keeperOf(singleton).disposables.add(instance)
    }
    return report(instance)
  }

  internals.resolveRegistration = (registration, context) => {
    const lifecycle = lifecycleOf(registration)
    const resolve = (): unknown => resolveRegistration.call(container, registration, context)
    if (lifecycle === Lifecycle.Singleton) return report(buildFor(registration, resolve))
    if (lifecycle !== Lifecycle.ContainerScoped) return report(resolve())
    const instance = buildFor(undefined, resolve)
    if (isObject(instance)) scopedInstances.add(instance)
    return report(instance)
  }
}
