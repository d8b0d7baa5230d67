import type { TracedError } from '@hookline/debug-protocol'
import type { TraceTree } from './trace-tree.ts'

/** The failed calls. The commonest error gives way first, so a flood of 404s spares the one 500. */
export class Failures {
  readonly #limit: number
  /** The kind of each call's latest error, oldest call first. */
  readonly #kinds = new Map<TraceTree, string>()
  readonly #counts = new Map<string, number>()

  constructor(limit: number) {
    this.#limit = limit
  }

  /** A call that fails again keeps its place. */
  add(tree: TraceTree, { name, code, source }: TracedError): void {
    const kind = `${name} ${code} ${source}`
    const former = this.#kinds.get(tree)
    if (former) this.#count(former, -1)
    this.#kinds.set(tree, kind)
    this.#count(kind, 1)
    if (this.#kinds.size > this.#limit) this.#dropCommonest()
  }

  /** Oldest first. */
  items(): TraceTree[] {
    return [...this.#kinds.keys()]
  }

  #dropCommonest(): void {
    let most = 0
    for (const count of this.#counts.values()) most = Math.max(most, count)
    for (const [tree, kind] of this.#kinds) {
      if (this.#counts.get(kind) !== most) continue
      this.#kinds.delete(tree)
      return this.#count(kind, -1)
    }
  }

  #count(kind: string, change: 1 | -1): void {
    const count = (this.#counts.get(kind) ?? 0) + change
    if (count > 0) this.#counts.set(kind, count)
    else this.#counts.delete(kind)
  }
}
