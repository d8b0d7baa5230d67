import type { TracedCall } from '@hookline/debug-protocol'
import { Budget } from './budget.ts'

/** An outermost call with all that is nested in it. */
export class TraceTree {
  readonly root: TracedCall
  readonly began = performance.now()
  /** Apart, so that a busy body cannot crowd out the outermost call's own listeners. */
  readonly ownBudget = new Budget()
  readonly nestedBudget = new Budget()
  readonly #publish: (call: TracedCall) => void
  #running = 0

  constructor(root: TracedCall, publish: (call: TracedCall) => void) {
    this.root = root
    this.#publish = publish
  }

  get isOver(): boolean {
    return this.root.outcome !== 'running'
  }

  open(): void {
    this.#running++
  }

  /** Publishes when the outermost call ends, and again when the work that outlasted it has. */
  close(isRoot = false): void {
    if (--this.#running === 0 || isRoot) this.#publish(this.root)
  }
}
