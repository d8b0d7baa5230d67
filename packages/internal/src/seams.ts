// What Hookline's own entries may ask of the core, and users may not.
import type { AnyFunction } from './functions.ts'

/** The key of a dispatcher's method that gives its {@link Seams}. */
export const SEAMS = Symbol.for('hookline.seams')

export interface Seams {
  /** The ids of the listeners that a `when` can skip at a hook point. See {@link ALWAYS_PASSES}. */
  conditionalAt(phase: string, point: string): number[]
  /** `verify({ strict: true })` reports what each of these finds. */
  readonly strictChecks: Set<() => Iterable<{ code: string; message: string }>>
  /** Each is called with what starts a background listener, and runs it outside its async context. */
  readonly backgroundExits: Set<(start: () => unknown) => unknown>
  /** Whether the listeners of a remover from `subscribe` are there. A group may have removed them. */
  isSubscribed(remover: object): boolean
  /** Removes the listeners with these ids in one batch. `off` would take all that share a function. */
  removeListeners(ids: ReadonlySet<number>): void
  /** The `dispatcher` option of the `@Hookable` class with this service name, if it has one. */
  dispatcherOptionOf(service: string): object | undefined
}

export const seamsOf = (dispatcher: object): Seams =>
  (Reflect.get(dispatcher, SEAMS) as AnyFunction)() as Seams

/** The key of an option of `dispatcher.hook` that holds {@link PointTraits}. */
export const TRAITS = Symbol.for('hookline.traits')

/** How calls of a hook point differ from those of a method, as a request's do. */
export interface PointTraits {
  /** The error to throw for a value that a guard returned, if the value refuses the call. */
  refusalOf?(returned: unknown): Error | undefined
  /** Starts what lies inside an async `next()`. The attempt's `event` changes if it is given up. */
  runAttempt?<Result>(attempt: { readonly event: { target: unknown } }, run: () => Result): Result
  /** The target for the copy of an event on which an attempt runs. It replaces equal arguments too. */
  copyTarget?(target: unknown, copy: object): unknown
  /** The attempt that ran on `target` was given up, and goes on with `copied`. */
  abandonTarget?(target: unknown, copied: unknown): void
  /** An attempt that ran on a copy has ended in time, so its target's changes count. */
  adoptTarget?(target: unknown, copied: unknown): void
  /** What a trace shows of the request. The object gets its `status` once the answer is made. */
  summaryOf?(target: unknown): RequestSummary | undefined
}

/** A request without any of the client's text. */
export interface RequestSummary {
  verb: string
  /** The path that its route was declared with, if it has a route. */
  path?: string
  status?: number
}

/** A watch's `within` that enters no context. The core skips it, which saves two stack frames. */
export const withinNothing = (work: () => void): void => work()

/**
 * The key of a method on a `when` function that an entry, not the user, has added. It takes a hook
 * point's `service.method`, and says whether the listener runs for every call that reaches the body.
 */
export const ALWAYS_PASSES = Symbol.for('hookline.alwaysPasses')
