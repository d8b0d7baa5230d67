import { combine, type EventDispatcher, type Remover } from '@hookline/core'
import { processWide, refuse, seamsOf } from '@hookline/internal'
import type { DependencyContainer, InjectionToken } from 'tsyringe'
import { dispatcherOf } from './connect.ts'
import { fill, share, slotOf, type Injectable } from './instances.ts'
import { isScopedInstance } from './interception.ts'
import { isPerScope } from './registrations.ts'
import { currentScope, outsideScopes } from './scope.ts'

/** A class can have several: a group that throws puts back the one that it had taken out. */
const subscriptions = processWide(
  'tsyringe subscriptions',
  () => new WeakMap<EventDispatcher, WeakMap<Injectable, Set<Remover>>>(),
)

/**
 * Subscribes classes with `@On` methods to the container's dispatcher. The container builds each
 * when one of its listeners first runs: once per scope if the container keeps it per scope, else
 * once, from `container` itself, so that it cannot keep one request's user.
 *
 * A class that is still registered is left as it is. If one class is refused, none is registered.
 *
 * @returns A function that removes the listeners which this call added.
 *
 * @example
 * ```ts
 * connect(container)
 * registerListeners(container, AdminsOnly, WelcomeMail)
 * ```
 */
export function registerListeners(
  container: DependencyContainer,
  ...classes: (new (...dependencies: never[]) => object)[]
): Remover {
  const dispatcher = dispatcherOf(container, 'registerListeners')
  const invalid = classes.findIndex((Class) => typeof Class !== 'function')
  if (invalid !== -1) {
    refuse(
      `Argument ${invalid + 2} of registerListeners() is no class. Pass each class as an argument ` +
        'of its own, and give an instance to dispatcher.subscribe(). ' +
        'A class that is undefined here often comes from a circular import.',
    )
  }

  const removers: Remover[] = []
  try {
    for (const Class of classes) removers.push(subscribeOnce(dispatcher, container, Class))
  } catch (error) {
    for (const remove of removers) remove()
    throw error
  }
  return combine(...removers)
}

function subscribeOnce(
  dispatcher: EventDispatcher,
  container: DependencyContainer,
  Class: Injectable,
): Remover {
  const byClass = subscriptions.get(dispatcher) ?? new WeakMap<Injectable, Set<Remover>>()
  const known = byClass.get(Class) ?? new Set<Remover>()
  subscriptions.set(dispatcher, byClass.set(Class, known))
  const seams = seamsOf(dispatcher)
  if ([...known].some((it) => seams.isSubscribed(it))) return combine()

  const unsubscribe = dispatcher.subscribe(Class, resolver(dispatcher, container, Class))
  known.add(unsubscribe)
  // Groups are synchronous, so what is still out by then can never be put back.
  queueMicrotask(() => {
    for (const it of known) if (!seams.isSubscribed(it)) known.delete(it)
  })
  return combine(unsubscribe, () => known.delete(unsubscribe))
}

function resolver(
  dispatcher: EventDispatcher,
  container: DependencyContainer,
  Class: Injectable,
): () => object {
  const token = Class as InjectionToken<object>
  const own = slotOf(container, Class)

  const lookUp = (): object => {
    // Asked at first use, since the class may be registered with the container after this call.
    own.isPerScope ??= isPerScope(container, token)
    const scope = own.isPerScope ? currentScope(dispatcher) : undefined
    if (scope) return fill(slotOf(scope, Class), Class, () => scope.resolve(token))
    const instance = fill(own, Class, () => outsideScopes(() => container.resolve(token)))
    if (own.isPerScope) return instance
    // Only its result shows that a factory hands on a scoped instance, as an alias does.
    own.isPerScope = isScopedInstance(instance)
    if (own.isPerScope) return lookUp()
    share(own)
    return instance
  }
  // This runs before each of the class's listeners, so it is short enough for V8 to inline.
  return () => own.shared ?? lookUp()
}
