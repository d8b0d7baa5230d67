import type { PlannedListener } from '@hookline/core'
import type { TracedListener, TracedStep } from '@hookline/debug-protocol'
import { tracedListener } from './usage.ts'

/** A place in a call's run order. */
export interface Stop {
  readonly phase: TracedStep['phase']
  readonly listener: TracedListener | undefined
  readonly isConditional: boolean
}

const NONE: readonly Stop[] = []

export function stopsOf(planned: readonly PlannedListener[], hasBody: boolean): Stop[] {
  const stops = planned.map(({ phase, listener }): Stop => ({
    phase: phase ?? 'event',
    listener: tracedListener(listener),
    isConditional: listener.conditional,
  }))
  const early = planned.filter(({ phase }) => phase === 'around' || phase === 'before')
  if (hasBody)
    stops.splice(early.length, 0, { phase: 'body', listener: undefined, isConditional: false })
  return stops
}

/** Follows a call along its run order, to tell what it passed over and when it starts again. */
export class Itinerary {
  readonly stops: readonly Stop[]
  #next = 0

  constructor(stops: readonly Stop[]) {
    this.stops = stops
  }

  /** The place of a listener or, without an id, of the body. */
  indexOf(id: number | undefined): number {
    const next = this.stops[this.#next]
    if (next && next.listener?.id === id) return this.#next
    return this.stops.findIndex(({ listener }) => listener?.id === id)
  }

  isBehind(index: number): boolean {
    return index < this.#next
  }

  /** Moves to a stop. Gives those on the way, or the rest of the attempt before a retry. */
  reach(index: number): readonly Stop[] {
    const missed = this.#until(this.isBehind(index) ? this.stops.length : index)
    this.#next = index + 1
    return missed
  }

  /** The stops that the call ends without. */
  finish(): readonly Stop[] {
    return this.#until(this.stops.length)
  }

  /** Error listeners are not missed: all are reached after a throw, and none is due without one. */
  #until(end: number): readonly Stop[] {
    if (end === this.#next) return NONE
    return this.stops.slice(this.#next, end).filter(({ phase }) => phase !== 'error')
  }
}
