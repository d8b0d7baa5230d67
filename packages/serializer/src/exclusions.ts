import { withSlots } from './orms.ts'
import type { Place } from './place.ts'

/** Keys to leave out: a name wherever it occurs, and a dotted path wherever it starts. */
export class Exclusions {
  readonly #names: ReadonlySet<string>
  /** For a key that ends some paths, what those paths have before it. */
  readonly #holders: Map<string, string[]> | undefined

  constructor(names: readonly string[], paths: readonly string[]) {
    this.#names = new Set(names)
    for (const path of paths) {
      // A key may have dots of its own, so any dot can be the last.
      for (const { index } of path.matchAll(/\./g)) {
        const holders = (this.#holders ??= new Map<string, string[]>())
        for (const key of withSlots(path.slice(index + 1))) {
          holders.set(key, [...(holders.get(key) ?? []), path.slice(0, index)])
        }
      }
    }
  }

  /** Whether the object at this place loses the key. */
  has(key: string, at: Place): boolean {
    return this.#names.has(key) || (this.#holders !== undefined && this.#endsPath(key, at))
  }

  #endsPath(key: string, at: Place): boolean {
    for (const holder of this.#holders?.get(key) ?? []) if (at.isAt(holder)) return true
    return false
  }
}
