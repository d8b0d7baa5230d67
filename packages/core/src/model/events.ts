import type { Phase } from '@hookline/internal'
import type { EventDispatcher } from '../dispatcher.ts'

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
  /**
   * The result. Assigning it skips the body in `before` and recovers the call in `error`. If a
   * method that is not async returns a promise, `around` sees that promise, and `before` should assign one.
   */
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
  /** Aborts when an around listener gives this attempt up, as a time limit does. */
  readonly signal: AbortSignal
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

// Methods compare bivariantly, so the event of any method is also a plain `HookEvent`.
export type Bivariant<This, Args extends unknown[], Result> = {
  method(this: This, ...args: Args): Result
}['method']

interface NoResultYet {
  around: undefined
  before: undefined
  after: never
  error: undefined
}

/** What a promise resolves to. Any other thenable is left as it is, since a plain method hands it on. */
type Value<Result> = Result extends Promise<infer Resolved> ? Resolved : Result
