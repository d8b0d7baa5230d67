import type { ListenerInfo, PlannedListener } from '@hookline/core'
import type { TracedStep } from '@hookline/debug-protocol'

/** A place in a call's run order. */
export interface Stop {
  readonly phase: TracedStep['phase']
  readonly listener?: ListenerInfo
}

/** Follows a call along its run order, to tell what it passed over and when it starts again. */
export class Itinerary {
  readonly #stops: Stop[]
  #next = 0

  constructor(planned: readonly PlannedListener[], hasBody: boolean) {
    this.#stops = planned.map(({ phase, listener }) => ({ phase: phase ?? 'event', listener }))
    if (!hasBody) return
    const early = planned.filter(({ phase }) => phase === 'around' || phase === 'before')
    this.#stops.splice(early.length, 0, { phase: 'body' })
  }

  /** Moves to a stop. `missed` are those on the way, or the rest of the attempt before a retry. */
  reach({ phase, listener }: Stop): { index: number; isRetry: boolean; missed: Stop[] } {
    const isIt = (stop?: Stop): boolean =>
      stop?.phase === phase && stop.listener?.id === listener?.id
    const index = isIt(this.#stops[this.#next]) ? this.#next : this.#stops.findIndex(isIt)
    const isRetry = index < this.#next
    const missed = this.#until(isRetry ? this.#stops.length : index)
    this.#next = index + 1
    return { index, isRetry, missed }
  }

  /** The stops that the call ends without. */
  finish(): Stop[] {
    return this.#until(this.#stops.length)
  }

  /** Error listeners are not missed: all are reached after a throw, and none is due without one. */
  #until(end: number): Stop[] {
    return this.#stops.slice(this.#next, end).filter(({ phase }) => phase !== 'error')
  }
}
