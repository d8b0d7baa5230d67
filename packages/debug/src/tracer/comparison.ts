import type { AnyEvent } from '@hookline/core'
import type { TracedStep } from '@hookline/debug-protocol'
import type { Budget } from './budget.ts'
import { ChangeWatch } from './change-watch.ts'
import type { Settings } from './options.ts'
import { Snapshots } from './snapshots.ts'

/** Finds the changes of one call's steps, and keeps an around listener's apart from those inside. */
export class Comparison {
  readonly settings: Settings
  readonly budget: Budget
  readonly snapshots: Snapshots
  /** The around listeners of the present attempt, outermost first. */
  readonly #arounds: { watch: ChangeWatch; isEntered: boolean }[] = []

  constructor(settings: Settings, budget: Budget) {
    this.settings = settings
    this.budget = budget
    this.snapshots = new Snapshots(settings.bounds)
  }

  /** The call has reached a step that lies inside `depth` around listeners. */
  enter(depth: number, isRetry: boolean): void {
    if (isRetry) this.#arounds.splice(depth)
    const around = this.#arounds.at(-1)
    if (!around || (around.isEntered && !isRetry)) return
    around.isEntered = true
    around.watch.handOver()
  }

  /** Code that is no step has run, such as a `when`, and what it changed is nobody's. */
  doubt(): void {
    this.snapshots.doubt()
  }

  /** A step begins, and what it changes is not the doing of the listener around it. */
  pause(): void {
    this.#arounds.at(-1)?.watch.pause()
  }

  watch(step: TracedStep, event: AnyEvent): ChangeWatch {
    const watch = new ChangeWatch(event, step, this, this.#arounds.at(-1)?.watch)
    if (step.phase === 'around') this.#arounds.push({ watch, isEntered: false })
    return watch
  }
}
