/* eslint-disable @typescript-eslint/no-empty-object-type -- users fill these interfaces */
import type { EventDispatcher } from './dispatcher.ts'
import type { Phase } from './names.ts'

/**
 * Your services by name. Declaring one types every string name of its hook points.
 *
 * @example
 * ```ts
 * declare module 'hookline' {
 *   interface Services { users: UserService }
 * }
 * ```
 */
export interface Services {}

/**
 * The payloads of your custom events by name.
 *
 * @example
 * ```ts
 * declare module 'hookline' {
 *   interface Events { 'order.shipped': { id: string } }
 * }
 * ```
 */
export interface Events {}

/** The one mutable event that serves a whole call of a hooked method. */
export interface HookEvent<
  Target = unknown,
  Args extends unknown[] = unknown[],
  Result = unknown,
  InPhase extends Phase = Phase,
> {
  /** The phase, service and method, such as `before:users.create`. */
  readonly name: string
  /** The phase that is running. */
  readonly phase: InPhase
  /** The name of the target's own service, even for a listener on an ancestor's name. */
  readonly service: string
  /** The name of the method. */
  readonly method: string
  /** The `this` of the call. */
  readonly target: Target
  /** The arguments. Later listeners and the body get what you leave here. */
  args: Args
  /** The result. Assigning it skips the body in `before` and recovers the call in `error`. */
  get result(): Value<Result> | NoResultYet[InPhase]
  set result(value: Value<Result> | Result)
  /** Whether there is a result, which may be `undefined`. */
  readonly hasResult: boolean
  /** What was thrown. Assigning it in `error` replaces it and cancels a recovery. */
  error: unknown
  /** What runs as the body. Assign it in `before`; read it first to wrap it. */
  handler: Bivariant<Target, Args, Result | Value<Result>>
  /** A bag that the listeners of this call share. */
  readonly state: Record<PropertyKey, unknown>
  /** Whether the method is async, so that all its listeners are awaited. */
  readonly isAsync: boolean
  /** The dispatcher that runs this call. */
  readonly dispatcher: EventDispatcher
  /** Whether a listener has stopped this phase. */
  readonly propagationStopped: boolean
  /** Skips the remaining listeners of this phase, except guards. */
  stopPropagation(): void
}

/** What the listeners of a custom event get. */
export interface PayloadEvent<Payload = unknown> {
  /** The name that was dispatched. */
  readonly name: string
  /** What was dispatched. Later listeners and the sender see what you leave here. */
  payload: Payload
  /** The dispatcher that runs this event. */
  readonly dispatcher: EventDispatcher
  /** Whether `dispatchAsync` sent it, so that listeners are awaited. */
  readonly isAsync: boolean
  /** Whether a listener has stopped this event. */
  readonly propagationStopped: boolean
  /** Skips the remaining listeners, except guards. */
  stopPropagation(): void
}

/** Either kind of event. Tell them apart with `'phase' in event`. */
export type AnyEvent = HookEvent | PayloadEvent

declare const eventType: unique symbol

/** A string that carries the type of its event, as `after()` and `defineEvent()` return it. */
export type TypedName<Event> = string & { readonly [eventType]: Event }

/** Any string. The known prefixes and custom events are spelt out so that editors offer them. */
// The catch-all comes first, or the checker would try a typed name against every prefix.
export type EventName = (string & {}) | `${Phase}:${keyof Services & string}.` | keyof Events

/**
 * The event that a name delivers.
 *
 * @example
 * ```ts
 * function audit(event: EventOf<'after:users.create'>) {}
 * ```
 */
export type EventOf<Name extends string> =
  Name extends `${infer InPhase extends Phase}:${infer Point}`
    ? EventAt<'', Point, InPhase>
    : Name extends { readonly [eventType]: infer Event }
      ? Event
      : Name extends keyof Events
        ? PayloadEvent<Events[Name]>
        : IsLoose<Name> extends true
          ? AnyEvent
          : PayloadEvent

/**
 * `Name` itself, unless it misspells a method of a declared service: then the names it could be.
 * Only one service's methods are ever listed, which keeps type checks fast with thousands.
 */
export type CheckedName<Name extends string> = [Name] extends [Accepted<Name>]
  ? Name
  : Accepted<Name>

type Accepted<Name extends string> = Name extends `${infer InPhase extends Phase}:${infer Point}`
  ? AcceptedAt<'', Point, InPhase, Name>
  : Name

/** A listener for `Name`. Only around listeners get `next`. */
export type Listener<Name extends string> = ListenerOf<EventOf<Name>>

type ListenerOf<Event> = [Event] extends [HookEvent<Any, infer Args, infer Result, infer InPhase>]
  ? [InPhase] extends ['around']
    ? Takes<Args[number], [event: Event, next: () => Result]>
    : Takes<Args[number], [event: Event]>
  : Takes<Event extends PayloadEvent<infer Payload> ? Payload : never, [event: Event]>

// Where a name says nothing of its event, the listener's own annotation is all there is to go by.
type Takes<Contents, Args extends unknown[]> = unknown extends Contents
  ? Bivariant<void, Args, unknown>
  : (...args: Args) => unknown

/** What follows the name in `dispatch`: the payload, which may be left out if it can be empty. */
export type PayloadArgs<Name extends string> =
  undefined extends PayloadOf<Name> ? [payload?: PayloadOf<Name>] : [payload: PayloadOf<Name>]

export type PayloadOf<Name extends string> =
  EventOf<Name> extends { payload: infer Payload } ? Payload : unknown

/** The event of one method of an instance. */
export type MethodEvent<Target, Method, InPhase extends Phase> = Method extends keyof Target
  ? Target[Method] extends ((...args: infer Args) => infer Result) | undefined
    ? HookEvent<Target, Args, Result, InPhase>
    : HookEvent<Target, unknown[], unknown, InPhase>
  : HookEvent<Target, unknown[], unknown, InPhase>

export type MethodName<Target> = keyof {
  [Key in keyof Target as IsMethod<Target, Key> extends true ? Key : never]: Key
} &
  string

/** A class, known by its prototype so that generic classes and private constructors fit. */
export interface Class<Instance extends object = object> {
  readonly name: string
  readonly prototype: Instance
}

/** What `@On` returns. It fits both kinds of decorator, and only methods that take the event. */
export interface ListenerDecorator<Fitting> {
  <Method extends Fitting>(method: Method, context: { kind: 'method'; static: false }): void
  <Method extends Fitting>(
    prototype: object,
    key: string | symbol,
    descriptor?: TypedPropertyDescriptor<Method>,
  ): void
}

export type AnyFunction = (...args: Any[]) => unknown

// The only type that matches every parameter.
type Any = any

// Methods compare bivariantly, so the event of any method is also a plain `HookEvent`.
type Bivariant<This, Args extends unknown[], Result> = {
  method(this: This, ...args: Args): Result
}['method']

interface NoResultYet {
  around: undefined
  before: undefined
  after: never
  error: undefined
}

/** `Awaited`, with a short cut for the common case. */
type Value<Result> = Result extends Promise<infer Resolved> ? Resolved : Result

type ServiceName = keyof Services

// These two move segments from `Rest` to `Service` until the method is left, which has no dot.
type EventAt<
  Service extends string,
  Rest,
  InPhase extends Phase,
> = Rest extends `${infer Head}.${infer Tail}`
  ? EventAt<Service extends '' ? Head : `${Service}.${Head}`, Tail, InPhase>
  : Service extends ServiceName
    ? MethodEvent<Services[Service], Rest, InPhase>
    : HookEvent<unknown, unknown[], unknown, InPhase>

type AcceptedAt<
  Service extends string,
  Rest extends string,
  InPhase extends Phase,
  Name,
> = Rest extends `${infer Head}.${infer Tail}`
  ? AcceptedAt<Service extends '' ? Head : `${Service}.${Head}`, Tail, InPhase, Name>
  : Service extends ServiceName
    ? IsMethod<Services[Service], Rest> extends true
      ? Name
      : IsLoose<Rest> extends true
        ? Name
        : `${InPhase}:${Service}.${MethodName<Services[Service]>}`
    : Name

type IsMethod<Target, Key> = Key extends keyof Target
  ? Target[Key] extends Callable | undefined
    ? true
    : false
  : false

// eslint-disable-next-line @typescript-eslint/no-unsafe-function-type -- compares no signatures
type Callable = Function

/** Whether a name is a pattern, or partly known only at run time: `before:users.${method}`. */
type IsLoose<Name extends string> = Name extends `${string}*${string}`
  ? true
  : {} extends Record<Name, true>
    ? true
    : false
