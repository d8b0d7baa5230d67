import { types } from 'node:util'
import type { AnyEvent } from '@hookline/core'
import type { TracedChange, TracedStep } from '@hookline/debug-protocol'
import type { Budget } from './budget.ts'
import { differences, type Difference } from './differences.ts'
import type { Settings } from './options.ts'
import type { Snapshot } from './snapshot.ts'
import type { Snapshots } from './snapshots.ts'
import { MASKED, tracedValue } from './values.ts'

/** A part of the event that is compared, with its slot among the call's snapshots. */
interface Part {
  readonly name: 'args' | 'payload' | 'result' | 'handler' | 'error'
  readonly slot: number
}

const ARGS: Part = { name: 'args', slot: 0 }
const RESULT: Part = { name: 'result', slot: 1 }
const HANDLER: Part = { name: 'handler', slot: 2 }
const ERROR: Part = { name: 'error', slot: 3 }
const PAYLOAD: Part = { name: 'payload', slot: 4 }
const PASSED_SLOT = 5

/** The result that a step leaves for the listener around it, if there is one. */
type Left = { value: unknown } | undefined

const MAX_CHANGES = 50
const NO_PARTS: readonly Part[] = []

const partsOf: Record<TracedStep['phase'], Part[]> = {
  around: [ARGS],
  before: [ARGS, RESULT, HANDLER],
  body: [ARGS],
  after: [ARGS, RESULT],
  error: [ARGS, RESULT, ERROR],
  event: [PAYLOAD],
}

/** What the steps of one call share. */
interface Shared {
  readonly settings: Settings
  readonly budget: Budget
  readonly snapshots: Snapshots
}

/** Finds what one step changes, by comparing snapshots of the event. */
export class ChangeWatch {
  readonly #event: AnyEvent
  readonly #step: TracedStep
  readonly #shared: Shared
  /** That of the around listener that encloses the step. */
  readonly #outer: ChangeWatch | undefined
  #parts: readonly Part[]
  /** One for each part. `undefined` is a result that is not there yet. */
  #baseline: (Snapshot | undefined)[]
  /** What an around listener passed to `next()`, and gets back after it. */
  #passed: unknown[] | undefined

  constructor(event: AnyEvent, step: TracedStep, shared: Shared, outer: ChangeWatch | undefined) {
    this.#event = event
    this.#step = step
    this.#shared = shared
    this.#outer = outer
    this.#parts = partsOf[step.phase]
    this.#baseline = this.#parts.map((part) => this.#read(part, false))
    shared.snapshots.doubt()
  }

  /** The step has given the event back, with what it `returned` unless it goes on in the background. */
  end(hasFailed: boolean, returned: Left): void {
    this.#compare()
    const event = this.#event
    const { phase } = this.#step
    const assigned = 'phase' in event && event.hasResult ? { value: event.result } : undefined
    const left =
      hasFailed && phase !== 'around' ? undefined : phase === 'body' ? returned : assigned
    // Anything may run while the dispatcher waits for it.
    if (left && types.isPromise(left.value)) this.#shared.snapshots.doubt()
    if (this.#outer) this.#outer.#resume(left)
  }

  /** An around listener has called `next()`. */
  handOver(): void {
    this.#compare()
    if ('args' in this.#event) this.#passed = this.#event.args.slice()
  }

  /** A step inside an around listener begins, and what it changes is its own. */
  pause(): void {
    this.#parts = NO_PARTS
  }

  /** A step inside has ended. If it was the last, the around listener goes on from here. */
  #resume(result: Left): void {
    const { snapshots } = this.#shared
    this.#parts = [ARGS]
    this.#baseline = [snapshots.of(PASSED_SLOT, this.#passed, true)]
    // The dispatcher is about to replace a promise with its value.
    if (types.isPromise(result?.value)) return
    this.#parts = [ARGS, RESULT]
    this.#baseline.push(result && snapshots.of(RESULT.slot, result.value, true))
  }

  /** Records the changes since the baseline. */
  #compare(): void {
    for (let index = 0; index < this.#parts.length; index++) {
      const part = this.#parts[index]!
      const before = this.#baseline[index]
      const after = this.#read(part, true)
      // A throw inside an around listener drops the result, and a cancelled call leaves an empty one.
      const isEmpty = !after || (!before && after.value === undefined)
      if (isEmpty && this.#step.phase === 'around') continue
      if (before?.isPartial || after?.isPartial) this.#step.partial = true
      if (before === after) continue
      const isReplaced = part === ERROR && before?.value !== after?.value
      const found = isReplaced
        ? [{ path: [], before, after }]
        : differences(before, after, this.#shared.settings.isSecret)
      for (const difference of found) this.#record(part, difference)
    }
    this.pause()
  }

  #read(part: Part, mustCheck: boolean): Snapshot | undefined {
    const event = this.#event as Partial<Record<Part['name'] | 'hasResult', unknown>>
    if (part === RESULT && !event.hasResult) return undefined
    // By name, the usual parts would be read slowly.
    const value = part === ARGS ? event.args : part === RESULT ? event.result : event[part.name]
    return this.#shared.snapshots.of(part.slot, value, mustCheck)
  }

  #record(part: Part, { path, before, after, isSecret }: Difference): void {
    const step = this.#step
    const { settings, budget } = this.#shared
    if (step.changes.length >= MAX_CHANGES || !budget.take()) {
      step.omittedChanges = (step.omittedChanges ?? 0) + 1
      return
    }
    const change: TracedChange = {
      path: path.reduceRight((whole, segment) => whole + segment, part.name as string),
      kind: before && after ? 'changed' : after ? 'added' : 'removed',
    }
    step.changes.push(change)
    if (!settings.values) return
    const show = (snapshot: Snapshot): TracedChange['after'] =>
      isSecret ? MASKED : tracedValue(snapshot, settings.isSecret, budget)
    if (before) change.before = show(before)
    if (after) change.after = show(after)
  }
}
