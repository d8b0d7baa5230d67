import {
  aBoolean,
  aFunction,
  anObject,
  aPlainName,
  aString,
  callerOf,
  combine,
  ignoreRejection,
  isAsyncFunction,
  isAsyncGeneratorFunction,
  isThenable,
  listOf,
  processWide,
  refuse,
  splitPoint,
  TRAITS,
  type AnyFunction,
  type PointTraits,
  type Remover,
} from '@hookline/internal'
import { dispatch } from './calls/dispatch.ts'
import { hookMethod } from './calls/hooked-method.ts'
import { warnOfOtherVersion } from './duplicate-warning.ts'
import type { AnyEvent, PayloadEvent } from './model/events.ts'
import type { HookPoint, ServiceInfo } from './model/hook-points.ts'
import type { Failure, ListenerInfo, ListenerOptions } from './model/listeners.ts'
import type {
  CheckedName,
  Class,
  EventName,
  EventOf,
  Listener,
  PayloadArgs,
  PayloadOf,
} from './model/names.ts'
import type { Observer } from './model/observers.ts'
import type { Problem, VerifyOptions } from './model/problems.ts'
import type { Changes } from './registry/change-feed.ts'
import { check, checkOptions } from './registry/checks.ts'
import {
  createState,
  refuseIfLocked,
  register,
  removerOf,
  stateOf,
} from './registry/dispatcher-state.ts'
import { describeListener } from './registry/listener-entry.ts'
import { aSignal, checkListener, copyOptions } from './registry/listener-options.ts'
import { namesOfEvent } from './registry/listener-table.ts'
import { marksOf } from './registry/marks.ts'
import { order } from './registry/ordering.ts'
import { verify } from './registry/verify.ts'
import { serviceOf, serviceOfClass } from './services/service.ts'

/** How a dispatcher is set up. */
export interface DispatcherOptions {
  /**
   * The `@Hookable` classes of this application. They are listed and verified before any instance
   * exists, and a call on an instance that nobody attached throws.
   */
  services?: readonly Class[]
  /** Gets the errors that no caller can, such as a background listener's. Default: logs them. */
  onError?: (error: unknown, failure: Failure) => unknown
  /** Gets the promise of each background run, for a platform's `waitUntil`. It never rejects. */
  onBackground?: (promise: Promise<void>) => unknown
  /** `false` keeps hot methods from being compiled, so that a strict page logs no violation. */
  compile?: boolean
}

/**
 * Holds listeners, runs them in order, and lists them.
 *
 * @example
 * ```ts
 * const dispatcher = new EventDispatcher({ services: [UserService] })
 * const users = dispatcher.attach(new UserService())
 * dispatcher.on('after:users.create', (event) => console.log(event.result.id))
 * ```
 */
export class EventDispatcher {
  /** Tells tools when listeners and services come and go. */
  readonly changes: Changes
  /** Node's name for {@link on}. */
  declare addListener: EventDispatcher['on']
  /** Node's name for {@link off}. */
  declare removeListener: EventDispatcher['off']

  static {
    // The very same functions, so that a listener's source is the user's line under either name.
    this.prototype.addListener = this.prototype.on
    this.prototype.removeListener = this.prototype.off
  }

  constructor(options: DispatcherOptions = {}) {
    checkOptions('EventDispatcher', options, {
      services: listOf(aFunction),
      onError: aFunction,
      onBackground: aFunction,
      compile: aBoolean,
    })
    const { services = [] } = options
    for (const type of services) serviceOfClass(type).refuseOverrides(type.prototype)

    const state = createState(this, options)
    this.changes = state.changes.subscriptions
    for (const service of services.map(serviceOfClass)) {
      service.claim()
      service.bind(state)
    }
  }

  /**
   * Adds a listener for one name or several. `*` in a name matches any run of characters.
   *
   * @example
   * ```ts
   * const remove = dispatcher.on('before:users.*', requireLogin, { priority: 100, guard: true })
   * ```
   */
  on<const Name extends EventName>(
    name: CheckedName<Name> | readonly CheckedName<Name>[],
    listener: NoInfer<Listener<Name>>,
    options?: NoInfer<ListenerOptions<EventOf<Name>>>,
  ): Remover
  on(name: string | readonly string[], fn: AnyFunction, options: ListenerOptions = {}): Remover {
    const names = checkListener(name, options)
    check(`The listener on "${names[0]}"`, fn, aFunction)
    const source = options.source ?? callerOf(EventDispatcher.prototype.on)
    const state = stateOf(this)
    return removerOf(state, [register(state, names, { fn }, source, copyOptions(options))])
  }

  /** Removes every registration of `listener` under exactly this name or pattern. */
  off(name: string | readonly string[], listener: AnyFunction): void {
    const names = checkListener(name, {})
    check(`The listener on "${names[0]}"`, listener, aFunction)
    refuseIfLocked(stateOf(this))
    for (const entry of names.flatMap((it) => stateOf(this).table.under(it))) {
      if (entry.fn === listener) entry.registration.remove([entry])
    }
  }

  /**
   * Registers the `@On` methods of a class. `resolve` is called each time one is about to run.
   *
   * @example
   * ```ts
   * dispatcher.subscribe(Audit, () => container.resolve(Audit))
   * ```
   */
  subscribe<Instance extends object>(
    type: Class<Instance>,
    resolve: (event: AnyEvent) => NoInfer<Instance>,
  ): Remover
  /** Registers the `@On` methods of an instance. */
  subscribe(instance: object): Remover
  subscribe(subscriber: object, lookup?: (event: AnyEvent) => object): Remover {
    check('A subscriber', subscriber, anObject)
    const isClass = typeof subscriber === 'function'
    if (isClass) check(`The resolve function for ${subscriber.name}`, lookup, aFunction)
    const owner = isClass ? (subscriber as Class).prototype : subscriber
    const resolve = (isClass && lookup) || (() => subscriber)

    const state = stateOf(this)
    const registrations = marksOf(owner).map(({ key, names, options, source }) => {
      const name = options.name ?? `${owner.constructor.name}.${String(key)}`
      const fn = Reflect.get(owner, key) as AnyFunction
      return register(state, names, { fn, member: { key, resolve } }, source, {
        ...options,
        name,
      })
    })
    const remove = removerOf(state, registrations)
    state.subscriptions.set(remove, registrations)
    return remove
  }

  /**
   * Runs `addListeners`, and keeps all that it adds as one group. Running a group of the same name
   * again replaces the earlier one, so a module that is reloaded does not double its listeners. If
   * the function throws, nothing changes. It must be synchronous.
   *
   * @example
   * ```ts
   * dispatcher.group('audit', () => {
   *   dispatcher.on('after:users.*', record)
   * })
   * ```
   */
  group(name: string, addListeners: () => unknown): Remover {
    check('The name of a group', name, aString)
    check(`The function of group "${name}"`, addListeners, aFunction)
    const state = stateOf(this)
    refuseIfLocked(state)
    const fill = (): void => {
      // An async function is not even started, since what it adds later would join no group.
      const returned = isAsyncFunction(addListeners) ? Promise.resolve() : addListeners()
      if (!isThenable(returned)) return
      ignoreRejection(returned)
      refuse(
        `The function of group "${name}" must add its listeners at once. Await before group().`,
      )
    }
    return removerOf(
      state,
      state.changes.hold(() => state.groups.replace(name, fill)),
    )
  }

  /**
   * Runs the listeners of a custom event and returns the event. None of them may be async.
   *
   * @example
   * ```ts
   * const { payload } = dispatcher.dispatch('order.priced', { total: 42 })
   * ```
   */
  dispatch<const Name extends EventName>(
    name: Name,
    ...payload: PayloadArgs<Name>
  ): PayloadEvent<PayloadOf<Name>>
  dispatch(name: string, payload?: unknown): unknown {
    return dispatch(stateOf(this), name, payload, false)
  }

  /** Runs the listeners of a custom event, awaiting one after another, and returns the event. */
  dispatchAsync<const Name extends EventName>(
    name: Name,
    ...payload: PayloadArgs<Name>
  ): Promise<PayloadEvent<PayloadOf<Name>>>
  dispatchAsync(name: string, payload?: unknown): unknown {
    try {
      return dispatch(stateOf(this), name, payload, true)
    } catch (error) {
      return Promise.reject(error as Error)
    }
  }

  /**
   * Returns `fn` as a hook point. The name's last segment is the method, the rest the service.
   *
   * @example
   * ```ts
   * const send = dispatcher.hook('mail.send', async (to: string) => smtp.send(to))
   * ```
   */
  hook<Fn extends AnyFunction>(name: string, fn: Fn, options: HookOptions = {}): Fn {
    check('The name of a hook point', name, aPlainName)
    check(`The body of "${name}"`, fn, aFunction)
    checkOptions('hook', options, { async: aBoolean, source: aString, cancelled: aFunction })
    const [service, method] = splitPoint(name)
    if (!service || !method) refuse(`Name the hook point "${name}" as "service.method".`)

    const source = options.source ?? callerOf(EventDispatcher.prototype.hook)
    const isAsync = !!options.async || isAsyncFunction(fn)
    const point: HookPoint = {
      service,
      method,
      ...namesOfEvent(name),
      isAsync,
      isStream: !isAsync && isAsyncGeneratorFunction(fn),
      source,
      cancelled: options.cancelled,
      traits: (options as { [TRAITS]?: PointTraits })[TRAITS],
    }
    const state = stateOf(this)
    state.catalog.addFunction(point)
    return hookMethod(point, fn, { stateFor: () => state }) as Fn
  }

  /**
   * Makes an instance of a `@Hookable` class emit to this dispatcher, and returns it.
   *
   * @example
   * ```ts
   * const users = dispatcher.attach(new UserService())
   * ```
   */
  attach<Instance extends object>(instance: Instance): Instance {
    if (typeof instance === 'function')
      refuse('attach takes an instance. List a class in "services".')
    serviceOf(instance).attach(instance, stateOf(this))
    return instance
  }

  /** Every listener, by the name or pattern that it was registered for. */
  getListeners(): Record<string, ListenerInfo[]>
  /**
   * All that would run for a name, patterns and ancestors included, in run order.
   *
   * @example
   * ```ts
   * console.table(dispatcher.getListeners('before:users.create'), ['name', 'priority', 'source'])
   * ```
   */
  getListeners(name: EventName): ListenerInfo[]
  getListeners(name?: string): Record<string, ListenerInfo[]> | ListenerInfo[] {
    const { table, catalog } = stateOf(this)
    if (name !== undefined) return table.select(catalog.namesOf(name)).map(describeListener)
    return Object.fromEntries(
      table.names().map((it) => [it, order(table.under(it), [it]).map(describeListener)]),
    )
  }

  /** Whether anything would run for a name or, without one, whether there is any listener. */
  hasListeners(name?: EventName): boolean {
    const { table, catalog } = stateOf(this)
    return (name === undefined ? table.names() : table.matching(catalog.namesOf(name))).length > 0
  }

  /** Every hook point that this dispatcher knows, with or without listeners. */
  getServices(): ServiceInfo[] {
    const { catalog } = stateOf(this)
    return catalog.names().map((name) => catalog.describe(name))
  }

  /**
   * Finds listeners that could never run, or not as asked. Call it once all are registered.
   *
   * @example
   * ```ts
   * for (const { message } of dispatcher.verify()) console.warn(message)
   * ```
   */
  verify(): Problem[]
  /** The same with further checks, which an application opts into. */
  verify(options: VerifyOptions): Problem<string>[]
  verify(options: VerifyOptions = {}): Problem<string>[] {
    return verify(stateOf(this), options)
  }

  /**
   * Lets a tool such as a tracer watch calls and custom events. Watched hook points are not
   * compiled; all others cost what they did. It works on a locked dispatcher too.
   */
  observe(observer: Observer): Remover {
    check('The "begin" of an observer', observer?.begin, aFunction)
    check('The "only" of an observer', observer.only ?? [], listOf(aString))
    const state = stateOf(this)
    const use = (observers: Observer[]): void => {
      state.observers = observers
      state.table.invalidate('*')
    }
    use([...state.observers, observer])
    return combine(() => use(state.observers.filter((it) => it !== observer)))
  }

  /**
   * Runs `change`, which adds and removes listeners, and only then tells {@link changes}. So not
   * even a call that a tool makes can meet half of it. It does not undo anything on a throw.
   */
  batch(change: () => void): void {
    check('A batch', change, aFunction)
    stateOf(this).changes.hold(change)
  }

  /** The `compile` option. Assign `false` to the exported dispatcher's before any method is hot. */
  get compile(): boolean {
    return stateOf(this).compiles
  }

  set compile(value: boolean) {
    check('"compile"', value, aBoolean)
    stateOf(this).compiles = value
    stateOf(this).table.invalidate('*')
  }

  /** Makes any later adding or removing of listeners throw. */
  lock(): void {
    stateOf(this).isLocked = true
  }

  /** Whether {@link lock} was called. */
  get locked(): boolean {
    return stateOf(this).isLocked
  }

  /** Waits for all background listeners, also those that start meanwhile. */
  drain(): Promise<void>
  /** The same, but if `signal` aborts first, it rejects with the names of those that still run. */
  drain(options: { signal?: AbortSignal }): Promise<void>
  drain(options?: { signal?: AbortSignal }): Promise<void> {
    // As a callback it gets whatever the caller passes, such as the name of a process signal.
    const signal = options?.signal
    if (signal !== undefined) check('Option "signal" of drain', signal, aSignal)
    return stateOf(this).background.drain(signal)
  }

  /** Hands `onError` an error that has no caller to be thrown to. */
  reportError(error: unknown, failure?: Failure): void {
    stateOf(this).background.report(error, failure)
  }
}

// @ts-expect-error -- Every copy exports the first copy's class, under the declaration's type.
EventDispatcher = processWide('EventDispatcher', () => EventDispatcher)

/** How {@link EventDispatcher.hook} treats its function. */
export interface HookOptions {
  /** Treats it as async, though it is no `async` function. */
  async?: boolean
  /** Says whether listeners have marked the arguments to end the call before its body. */
  cancelled?: (...args: never[]) => boolean
  /** Where listings say it was declared. Default: the calling line. */
  source?: string
}

/**
 * The dispatcher that `@Hookable` classes emit to unless they are told otherwise.
 *
 * @example
 * ```ts
 * dispatcher.on('after:users.create', (event) => console.log(event.result.id))
 * ```
 */
export const dispatcher = processWide('dispatcher', () => {
  warnOfOtherVersion()
  return new EventDispatcher()
})
