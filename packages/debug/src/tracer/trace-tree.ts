import type { TracedCall, TracedError } from '@hookline/debug-protocol'
import { Budget } from './budget.ts'
import { round } from './clock.ts'
import { tracedError } from './traced-error.ts'

/** Whoever lists traces. */
export interface Keeper {
  fail(tree: TraceTree, error: TracedError): void
  end(tree: TraceTree): void
  /** The outermost call has ended, and so have its background listeners. */
  settle(tree: TraceTree): void
  publish(tree: TraceTree): void
}

/** An outermost call with all that is nested in it. It holds no event, and so no user's object. */
export class TraceTree {
  readonly root: TracedCall
  /** Apart, so that a busy body cannot crowd out the outermost call's own listeners. */
  readonly ownBudget = new Budget()
  readonly nestedBudget = new Budget()
  /** Its place among the keeper's running calls. */
  slot = 0
  readonly #keeper: Keeper
  /** Node's global is a getter that costs over half as much as reading the time. */
  readonly #clock = performance
  readonly #began = this.#clock.now()
  #running = 0
  #inBackground = 0

  constructor(root: TracedCall, keeper: Keeper) {
    this.root = root
    this.#keeper = keeper
  }

  get isOver(): boolean {
    return this.root.outcome !== 'running'
  }

  /** Milliseconds since the outermost call began. */
  now(): number {
    return this.#clock.now() - this.#began
  }

  open(): void {
    this.#running++
  }

  /** Counts a background listener as it begins (1) and ends (-1). */
  countBackground(change: 1 | -1): void {
    this.#inBackground += change
    if (this.#inBackground === 0 && this.isOver) this.#keeper.settle(this)
  }

  fail(thrown: unknown): void {
    this.root.failed = true
    this.#keeper.fail(this, tracedError(thrown, false))
  }

  /** Publishes when the outermost call ends, and again when the work that outlasted it has. */
  close(isRoot = false): void {
    if (isRoot) this.#keeper.end(this)
    if (isRoot && this.#inBackground === 0) this.#keeper.settle(this)
    if (--this.#running === 0 || isRoot) this.#keeper.publish(this)
  }

  /** For writing out at once, which needs no copy of a trace that has ended. */
  current(): TracedCall {
    return this.#running > 0 ? this.read() : this.root
  }

  /** A copy, in which all that still runs says for how long. */
  read(): TracedCall {
    // Records have some fields ready before they apply, which JSON leaves out.
    const copy = JSON.parse(JSON.stringify(this.root)) as TracedCall
    if (this.#running > 0) addElapsed(copy, round(this.now()))
    return copy
  }
}

function addElapsed(call: TracedCall, now: number): void {
  for (const part of [call, ...call.steps]) {
    if (part.outcome === 'running') part.elapsed = round(now - part.start)
  }
  for (const step of call.steps) for (const nested of step.calls) addElapsed(nested, now)
}
