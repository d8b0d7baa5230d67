import { types } from 'node:util'
import type { AnyEvent } from '@hookline/core'
import type { TracedChange, TracedStep } from '@hookline/debug-protocol'
import type { Budget } from './budget.ts'
import { differences, type Difference } from './differences.ts'
import type { Settings } from './options.ts'
import { takeSnapshot, type Snapshot } from './snapshot.ts'
import { MASKED, tracedValue } from './values.ts'

type Part = 'args' | 'payload' | 'result' | 'handler' | 'error'

/** The parts of an event that are compared. `undefined` is a result that is not there yet. */
type State = Map<Part, Snapshot | undefined>

/** The result that a step leaves for the listener around it, if there is one. */
export type Left = { value: unknown } | undefined

const MAX_CHANGES = 50

const partsOf: Record<TracedStep['phase'], Part[]> = {
  around: ['args'],
  before: ['args', 'result', 'handler'],
  body: ['args'],
  after: ['args', 'result'],
  error: ['args', 'result', 'error'],
  event: ['payload'],
}

/** Finds what one step changes, by comparing snapshots of the event. */
export class ChangeWatch {
  readonly #event: AnyEvent
  readonly #step: TracedStep
  readonly #settings: Settings
  readonly #budget: Budget
  /** Absent while other steps have the event. */
  #baseline: State | undefined
  /** What an around listener passed to `next()`, and gets back after it. */
  #passed: unknown[] | undefined

  constructor(event: AnyEvent, step: TracedStep, settings: Settings, budget: Budget) {
    this.#event = event
    this.#step = step
    this.#settings = settings
    this.#budget = budget
    this.#baseline = new Map(partsOf[step.phase].map((part) => [part, this.#read(part)]))
  }

  /** Records the changes since the baseline. */
  compare(): void {
    for (const [part, before] of this.#baseline ?? []) {
      const after = this.#read(part)
      // A throw inside an around listener drops the result, which is not that listener's doing.
      if (!after && this.#step.phase === 'around') continue
      if (before?.isPartial || after?.isPartial) this.#step.partial = true
      const isReplaced = part === 'error' && before?.value !== after?.value
      const found = isReplaced
        ? [{ path: [], before, after }]
        : differences(before, after, this.#settings.isSecret)
      for (const difference of found) this.#record(part, difference)
    }
    this.#baseline = undefined
  }

  /** An around listener has called `next()`. */
  handOver(): void {
    this.compare()
    if ('args' in this.#event) this.#passed = this.#event.args.slice()
  }

  /** A step inside an around listener begins, and what it changes is its own. */
  pause(): void {
    this.#baseline = undefined
  }

  /** A step inside has ended. If it was the last, the around listener goes on from here. */
  resume(result: Left): void {
    const { bounds } = this.#settings
    this.#baseline = new Map([['args', takeSnapshot(this.#passed, bounds)]])
    // The dispatcher is about to replace a promise with its value.
    if (types.isPromise(result?.value)) return
    this.#baseline.set('result', result && takeSnapshot(result.value, bounds))
  }

  #read(part: Part): Snapshot | undefined {
    const event = this.#event as Partial<Record<Part | 'hasResult', unknown>>
    if (part === 'result' && !event.hasResult) return undefined
    return takeSnapshot(event[part], this.#settings.bounds)
  }

  #record(part: Part, { path, before, after, isSecret }: Difference): void {
    const step = this.#step
    if (step.changes.length >= MAX_CHANGES || !this.#budget.take()) {
      step.omittedChanges = (step.omittedChanges ?? 0) + 1
      return
    }
    const change: TracedChange = {
      path: part + path.reverse().join(''),
      kind: before && after ? 'changed' : after ? 'added' : 'removed',
    }
    step.changes.push(change)
    if (!this.#settings.values) return
    const show = (snapshot: Snapshot): TracedChange['after'] =>
      isSecret ? MASKED : tracedValue(snapshot, this.#settings.isSecret, this.#budget)
    if (before) change.before = show(before)
    if (after) change.after = show(after)
  }
}
