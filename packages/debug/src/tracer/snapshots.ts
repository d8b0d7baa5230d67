import { stillHolds } from './contents.ts'
import { takeSnapshot, type Bounds, type Snapshot } from './snapshot.ts'

/** One for each part of an event, and one for what an around listener passed to `next()`. */
const SLOTS = 6

/** The snapshots of one call. Most steps change nothing, and checking one is cheaper than taking it. */
export class Snapshots {
  readonly #bounds: Bounds
  /** The latest of each value that is compared. */
  readonly #kept = new Array<Snapshot | undefined>(SLOTS)
  /** A bit for each slot that has been taken or checked since a user's code last ran. */
  #fresh = 0

  constructor(bounds: Bounds) {
    this.#bounds = bounds
  }

  /**
   * Gives the same snapshot for a `slot` for as long as nothing in it has changed. A step that
   * follows another at once begins with what that one ended with, unless `mustCheck`.
   */
  of(slot: number, value: unknown, mustCheck: boolean): Snapshot {
    const kept = this.#kept[slot]
    const isTrusted = !mustCheck && (this.#fresh & (1 << slot)) !== 0
    this.#fresh |= 1 << slot
    if (kept && Object.is(kept.value, value) && (isTrusted || isCurrent(kept))) return kept
    return (this.#kept[slot] = takeSnapshot(value, this.#bounds))
  }

  /** A user's code runs, or may have run. */
  doubt(): void {
    this.#fresh = 0
  }
}

function isCurrent({ value, contents, children }: Snapshot): boolean {
  if (contents && !stillHolds(value as object, contents)) return false
  return !children || children.every((child) => !child || isCurrent(child))
}
