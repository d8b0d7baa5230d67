/* eslint-disable @typescript-eslint/no-empty-object-type -- users fill these interfaces */
import type { Any, Phase } from '@hookline/internal'
import type { AnyEvent, Bivariant, HookEvent, PayloadEvent } from './events.ts'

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
  // A method that does not fit ends up here. The compiler buries a wrong argument under a list of
  // overloads, but names a wrong return type in the first line of its error. `Erased` is `never`
  // in a call, but `any` where a function is checked against this type, so that one may return `void`.
  <Erased = never>(
    method: Callable,
    context: { kind: 'method'; static: false } & LastResort,
  ): MethodMustAccept<ArgsOf<Fitting>> | Erased
  <Erased = never>(
    prototype: object,
    key: string | symbol,
    descriptor: { value?: Callable } & LastResort,
  ): MethodMustAccept<ArgsOf<Fitting>> | Erased
}

type ArgsOf<Fn> = Fn extends (...args: infer Args) => unknown ? Args : never

/** Its name is the error message. */
interface MethodMustAccept<Args> {
  readonly parameters: Args
}

/**
 * The compiler tries all overloads by a stricter rule first, which some fitting methods fail. An absent
 * optional property fails it too, so an overload with one cannot take those methods from an earlier one.
 */
interface LastResort {
  readonly lastResort?: never
}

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
