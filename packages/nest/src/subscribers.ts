import { HooklineError, type EventDispatcher, type Remover } from '@hookline/core'
import { constructorOf, isListenerClass, type Class } from './classes.ts'
import { classOf, isScoped, type Wrapper } from './internals.ts'

interface Subscriber {
  readonly type: Class
  readonly remove: Remover
  instance?: object
}

/** What a provider is taken for until it is built. Of a factory, only the token is known. */
const expectedClassOf = (wrapper: Wrapper): unknown => classOf(wrapper) ?? wrapper.token

/** The providers and controllers of one application that have `@On` methods. */
export class Subscribers {
  readonly #dispatcher: EventDispatcher
  readonly #byWrapper = new Map<Wrapper, Subscriber>()
  readonly #instances = new WeakSet<object>()

  constructor(dispatcher: EventDispatcher) {
    this.#dispatcher = dispatcher
  }

  /** Subscribes a class before it is built, so that no early call can pass its listeners by. */
  expect(wrapper: Wrapper): void {
    const type = expectedClassOf(wrapper)
    if (isListenerClass(type)) this.#subscribe(wrapper, type)
  }

  /** Takes what Nest has built. A factory may hand on an instance that is subscribed already. */
  add(wrapper: Wrapper, built: unknown): void {
    const type = constructorOf(built)
    const instance = built as object
    const isNew = !this.#instances.has(instance)
    if (!classOf(wrapper)) this.#expectOnly(wrapper, isNew && type)
    if (!isListenerClass(type) || !isNew) return
    refuseScoped(wrapper, type)
    this.#instances.add(instance)
    const subscriber = this.#byWrapper.get(wrapper) ?? this.#subscribe(wrapper, type)
    subscriber.instance = instance
  }

  removeAll(): void {
    // Nothing can be removed from a locked dispatcher, which is no reason to fail a shutdown.
    if (this.#dispatcher.locked) return
    for (const { remove } of this.#byWrapper.values()) remove()
  }

  /** A factory or a value may turn out to be something other than its token, such as a mock. */
  #expectOnly(wrapper: Wrapper, type: unknown): void {
    const expected = this.#byWrapper.get(wrapper)
    if (!expected || expected.instance || expected.type === type) return
    expected.remove()
    this.#byWrapper.delete(wrapper)
  }

  #subscribe(wrapper: Wrapper, type: Class): Subscriber {
    const resolve = (): object => subscriber.instance ?? refuseUnbuilt(wrapper, type)
    const subscriber: Subscriber = { type, remove: this.#dispatcher.subscribe(type, resolve) }
    this.#byWrapper.set(wrapper, subscriber)
    return subscriber
  }
}

/** A listener must be at hand at once and outside any request, where Nest builds nothing scoped. */
export function refuseScoped(wrapper: Wrapper, type = expectedClassOf(wrapper)): void {
  if (!isListenerClass(type) || !isScoped(wrapper)) return
  throw new HooklineError(
    'SCOPED_LISTENER',
    `${type.name} has @On methods, but is transient or request-scoped, itself or through a ` +
      'dependency, so no one instance could listen. Move those methods to a singleton provider, ' +
      'and let it read the request from event.target or from an AsyncLocalStorage.',
  )
}

function refuseUnbuilt(wrapper: Wrapper, type: Class): never {
  refuseScoped(wrapper, type)
  throw new HooklineError(
    'UNRESOLVED_LISTENER',
    `A listener of ${type.name} is due, but Nest has not built that provider yet. ` +
      'Move the call from the constructor or factory to onModuleInit.',
  )
}
