// The one seam for tools that watch calls. calls/observed-call.ts is the core's side of it.
import type { Phase } from '@hookline/internal'
import type { AnyEvent } from './events.ts'
import type { ListenerInfo } from './listeners.ts'

/** Watches calls and custom events without taking part in them, as a tracer does. */
export interface Observer {
  /** Patterns for the hook points (`users.*`) and custom events to watch. Default: all. */
  readonly only?: readonly string[]
  /** A call begins, with these listeners in run order. Throwing here fails the call. */
  begin(event: AnyEvent, planned: readonly PlannedListener[]): CallWatch
}

/** A listener that a call will reach, unless something skips it. */
export interface PlannedListener {
  /** A custom event has none. */
  readonly phase: Phase | undefined
  /** The listener, as listings show it. */
  readonly listener: ListenerInfo
}

/** Follows one piece of work: a whole call, a listener or a body. */
export interface Watch {
  /** Must call `work` once, at once. This is the place to enter a context that lasts across awaits. */
  within(work: () => void): void
  /**
   * The work is over, and its promise has settled. A generator, or a lazy promise that nothing awaits,
   * is given as it is. `refused` marks a value by which a guard refuses.
   */
  end(outcome: { value: unknown; refused?: boolean } | { error: unknown }): void
}

/** Follows a whole call. */
export interface CallWatch extends Watch {
  /**
   * A listener is about to run or, without one, the body. `event` is the one that it runs on: the
   * call's own, or the copy that an attempt or a background listener has.
   */
  step(listener?: ListenerInfo, event?: AnyEvent): Watch | undefined
  /** A listener was reached but does not run. Those that a throw skips are never reached. */
  skip?(listener: ListenerInfo, reason: SkipReason, event?: AnyEvent): void
}

/** Another listener stopped the phase, an option did not hold, or a `once` was used up. */
export type SkipReason = 'stopped' | 'target' | 'when' | 'once'
