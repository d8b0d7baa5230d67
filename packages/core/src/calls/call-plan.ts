import { CallEvent } from './call-event.ts'
import type { HookPoint } from './hooked-method.ts'
import type { Host } from './host.ts'
import type { Lineup } from './listener-table.ts'
import { phases } from './names.ts'
import { Observation, observersOf, planned } from './observation.ts'
import type { Observer } from './observer.ts'
import { isAsyncFunction } from './promises.ts'
import { runAsync, runSync } from './run-call.ts'
import type { AnyFunction } from './types.ts'

/** Compiling costs about as much as this many calls of the loop. */
const HOT_CALLS = 1000

/** How one hooked method runs for one dispatcher, until its lineup goes stale. */
export class Plan {
  readonly point: HookPoint
  /** Declared, so that it is written once and V8 takes it for a constant. */
  declare readonly body: AnyFunction
  readonly host: Host
  readonly lineup: Lineup
  /** Whether the body is the whole call. */
  readonly isIdle: boolean
  compiled: AnyFunction | undefined
  readonly #observers: Observer[]
  #calls = 0

  constructor(point: HookPoint, body: AnyFunction, host: Host) {
    this.point = point
    this.body = body
    this.host = host
    this.lineup = host.table.lineup(point.names)
    this.#observers = observersOf(host.observers, point.names)
    this.isIdle =
      !this.#observers[0] &&
      phases.every((phase) => !this.lineup[phase][0]) &&
      // A method that is async by option alone returns a promise with or without listeners.
      point.isAsync === isAsyncFunction(body)
  }

  /** Counts a call, and says whether it is the one that makes the plan hot. */
  heat(): boolean {
    return ++this.#calls === HOT_CALLS
  }

  get isCompilable(): boolean {
    return this.host.compiles && !this.lineup.around[0] && !this.#observers[0]
  }

  /** The loop, ready for one call's arguments. It is bound, as a closure would add a stack frame. */
  loop(target: unknown): AnyFunction {
    const { lineup, point } = this
    const event = new CallEvent(this, target, [])
    const run = (point.isAsync ? runAsync : runSync).bind(null, lineup, event, 0)
    if (!this.#observers[0]) return run

    const plan = phases.flatMap((phase) => planned(lineup[phase], phase))
    return (...args) => {
      event.args = args
      return new Observation(event).run(this.#observers, plan, () => run(...args))
    }
  }
}
