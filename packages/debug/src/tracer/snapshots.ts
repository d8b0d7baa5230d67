import { stillHolds } from './contents.ts'
import { takeSnapshot, type Bounds, type Snapshot } from './snapshot.ts'

interface Kept {
  readonly part: string
  snapshot: Snapshot
  /** Whether no user's code has run since it was taken or checked. */
  isFresh: boolean
}

/** The snapshots of one call. Most steps change nothing, and checking one is cheaper than taking it. */
export class Snapshots {
  readonly #bounds: Bounds
  readonly #kept: Kept[] = []

  constructor(bounds: Bounds) {
    this.#bounds = bounds
  }

  /**
   * Gives the same snapshot for a `part` for as long as nothing in it has changed. A step that
   * follows another at once begins with what that one ended with, unless `mustCheck`.
   */
  of(part: string, value: unknown, mustCheck: boolean): Snapshot {
    const kept = this.#kept.find((it) => it.part === part)
    if (!kept) {
      const snapshot = takeSnapshot(value, this.#bounds)
      this.#kept.push({ part, snapshot, isFresh: true })
      return snapshot
    }
    const { snapshot, isFresh } = kept
    const isSame =
      Object.is(snapshot.value, value) && ((isFresh && !mustCheck) || isCurrent(snapshot))
    if (!isSame) kept.snapshot = takeSnapshot(value, this.#bounds)
    kept.isFresh = true
    return kept.snapshot
  }

  /** A user's code runs, or may have run. */
  doubt(): void {
    for (const kept of this.#kept) kept.isFresh = false
  }
}

function isCurrent({ value, contents, children }: Snapshot): boolean {
  if (contents && !stillHolds(value as object, contents)) return false
  for (const child of children) if (child && !isCurrent(child)) return false
  return true
}
