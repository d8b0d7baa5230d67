import { isAsyncFunction, phases, type AnyFunction } from '@hookline/internal'
import type { HookPoint } from '../model/hook-points.ts'
import type { Observer, PlannedListener } from '../model/observers.ts'
import type { DispatcherState } from '../registry/dispatcher-state.ts'
import type { ListenersByPhase } from '../registry/listener-table.ts'
import type { Inner } from './around-turn.ts'
import { runAround } from './around.ts'
import { CallEvent, type CallFacts } from './call-event.ts'
import { runAsync, runSync } from './call-loop.ts'
import { ObservedCall, observersOf, planned } from './observed-call.ts'

/** Compiling costs about as much as this many calls of the loop. */
export const HOT_CALLS = 1000

/** How one hooked method runs for one dispatcher, until its listeners change. */
export class CallPlan implements CallFacts {
  readonly point: HookPoint
  /** It is only declared, because V8 treats a field as a constant only if it is written once. */
  declare readonly body: AnyFunction
  readonly state: DispatcherState
  readonly listeners: ListenersByPhase
  /** Whether the body is the whole call. */
  readonly isIdle: boolean
  /** The loop, from its outermost part. */
  readonly run: Inner
  inside: Inner
  compiled: AnyFunction | undefined
  readonly #observers: Observer[]
  readonly #planned: PlannedListener[]
  #calls = 0

  constructor(point: HookPoint, body: AnyFunction, state: DispatcherState) {
    this.point = point
    this.body = body
    this.state = state
    this.listeners = state.table.forPoint(point)
    this.#observers = observersOf(state.observers, point.declaredNames)
    this.#planned = this.isObserved ? phases.flatMap((it) => planned(this.listeners[it], it)) : []
    this.inside = point.isAsync ? runAsync : runSync
    this.run = this.listeners.around[0] ? runAround : this.inside
    this.isIdle =
      !this.isObserved &&
      phases.every((phase) => !this.listeners[phase][0]) &&
      // A method that is async by option alone returns a promise with or without listeners.
      point.isAsync === isAsyncFunction(body)
  }

  /** Counts a call, and says whether it is the one that makes the plan hot. */
  countCall(): boolean {
    return ++this.#calls === HOT_CALLS
  }

  get isObserved(): boolean {
    return this.#observers.length > 0
  }

  get isCompilable(): boolean {
    const { state, listeners, point } = this
    // The loop alone lets an async generator wait, and refuses an async around listener early.
    const needsLoop =
      (point.isStream && !this.isIdle) ||
      (!point.isAsync && listeners.around.some(({ fn }) => isAsyncFunction(fn)))
    return state.compiles && !needsLoop && !this.isObserved
  }

  /** The loop for one call, whatever it is called with. A closure would add a stack frame. */
  loop(target: unknown, args: unknown[]): () => unknown {
    const event = new CallEvent(this, target, args)
    const run = this.run as AnyFunction
    if (this.isObserved) return ObservedCall.of(event, this.#observers, this.#planned, run)
    return run.bind(null, event, undefined)
  }
}
