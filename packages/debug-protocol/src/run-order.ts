import type { Phase } from '@hookline/core'
import type { ListenerJson } from './listener.ts'

/** The answer of `GET /run-order`. A pattern's listener runs in many places, so these hold ids. */
export interface RunOrder {
  /** Every listener, once. Its priority is text, because JSON has no `Infinity`. */
  listeners: (Omit<ListenerJson, 'priority'> & { priority: string })[]
  /** Every hook point, with the names that it had before and the ids of each phase in run order. */
  points: {
    name: string
    oldNames: string[]
    phases: Record<Phase, number[]>
    /** Those that a `when` can skip here. A request hook's `verb` that fits the point skips nothing. */
    conditional: number[]
  }[]
  /** Every name or pattern without a phase that has a listener, with the ids in run order. */
  events: { name: string; ids: number[] }[]
}
