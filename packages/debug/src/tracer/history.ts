import type { CallList, TracedCall, TracedError } from '@hookline/debug-protocol'
import { Failures } from './failures.ts'
import { Ring } from './ring.ts'
import type { Keeper, TraceTree } from './trace-tree.ts'

/** Follows a tracer as it records. */
export interface Follower {
  call(tree: TraceTree): void
  reset(): void
  stop(): void
}

/** More running calls are followed than listed, since nobody knows yet which of them will hang. */
const MOST_FOLLOWED = 2000

/** The lists of outermost calls, and those who want to hear of new ones. */
export class History implements Keeper {
  readonly followers = new Set<Follower>()
  readonly versions = { failed: 0, slowest: 0 }
  readonly #limit: number
  /** In no order. A Set would be rebuilt every few calls, and its old tables keep traces alive. */
  #running: TraceTree[] = []
  #recent: Ring<TraceTree>
  #failed: Failures
  #slowest: TraceTree[] = []

  constructor(limit: number) {
    this.#limit = limit
    this.#recent = new Ring(limit)
    this.#failed = new Failures(limit)
  }

  begin(tree: TraceTree): void {
    this.#recent.add(tree)
    if (this.#running.length >= Math.max(this.#limit, MOST_FOLLOWED)) return
    tree.slot = this.#running.length
    this.#running.push(tree)
  }

  fail(tree: TraceTree, error: TracedError): void {
    this.#failed.add(tree, error)
    this.versions.failed++
  }

  settle(tree: TraceTree): void {
    if (this.#running[tree.slot] !== tree) return
    const last = this.#running.pop()!
    if (last !== tree) this.#running[(last.slot = tree.slot)] = last
  }

  end(tree: TraceTree): void {
    const slowest = this.#slowest
    const duration = tree.root.duration!
    let place = slowest.length
    while (place > 0 && slowest[place - 1]!.root.duration! < duration) place--
    if (place === this.#limit) return
    slowest.splice(place, 0, tree)
    if (slowest.length > this.#limit) slowest.pop()
  }

  publish(tree: TraceTree): void {
    if (tree.root.failed) this.versions.failed++
    if (tree.root.duration! >= (this.#slowest.at(-1)?.root.duration ?? 0)) this.versions.slowest++
    for (const follower of this.followers) follower.call(tree)
  }

  count(list: CallList): number {
    return this.#trees(list).length
  }

  /** Copies of a list's calls: the `most` latest, slowest or longest running. */
  read(list: CallList, most = Infinity): TracedCall[] {
    const trees = this.#trees(list)
    const isByTime = list === 'recent' || list === 'failed'
    return (isByTime ? trees.slice(-most) : trees.slice(0, most)).map((tree) => tree.read())
  }

  reset(): void {
    this.#recent = new Ring(this.#limit)
    this.#failed = new Failures(this.#limit)
    this.#slowest = []
    this.#running = []
    this.versions.failed++
    this.versions.slowest++
    for (const follower of this.followers) follower.reset()
  }

  #trees(list: CallList): TraceTree[] {
    if (list === 'slowest') return this.#slowest
    if (list === 'running') {
      return this.#running
        .toSorted((a, b) => Number(a.isOver) - Number(b.isOver) || a.root.id - b.root.id)
        .slice(0, this.#limit)
    }
    return (list === 'recent' ? this.#recent : this.#failed).items()
  }
}
