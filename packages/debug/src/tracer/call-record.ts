import type { AnyEvent, ListenerInfo, PlannedListener, Watch } from '@hookline/core'
import type { SkippedBecause, TracedCall, TracedStep, TracedValue } from '@hookline/debug-protocol'
import type { Budget } from './budget.ts'
import { ChangeWatch, type Left } from './change-watch.ts'
import { round, since } from './clock.ts'
import { Itinerary, type Stop } from './itinerary.ts'
import type { Settings } from './options.ts'
import { takeSnapshot } from './snapshot.ts'
import type { TraceTree } from './trace-tree.ts'
import { tracedError } from './traced-error.ts'
import { tracedListener } from './usage.ts'
import { tracedValue } from './values.ts'

export type Outcome = Parameters<Watch['end']>[0]

/** A step that is being written. */
interface OpenStep {
  readonly step: TracedStep
  /** The step has given the event back. A background listener does so at its first `await`. */
  release(outcome?: Outcome): void
}

/** Writes the steps of one call. */
export class CallRecord {
  readonly #call: TracedCall
  readonly #event: AnyEvent
  readonly #tree: TraceTree
  readonly #settings: Settings
  readonly #budget: Budget
  readonly #itinerary: Itinerary
  /** The around listeners of the present attempt, outermost first. */
  #arounds: { index: number; changes: ChangeWatch; isEntered: boolean }[] = []
  /** Whether the last before listener left a result, so that the body is not due. */
  #isAnswered = false
  /** Whether the present attempt has failed. If not, what it misses was cancelled. */
  #hasFailed = false

  constructor(
    call: TracedCall,
    event: AnyEvent,
    planned: readonly PlannedListener[],
    tree: TraceTree,
    settings: Settings,
  ) {
    this.#call = call
    this.#event = event
    this.#tree = tree
    this.#settings = settings
    this.#budget = call === tree.root ? tree.ownBudget : tree.nestedBudget
    this.#itinerary = new Itinerary(planned, 'phase' in event)
    tree.open()
    if (!settings.values) return
    if ('args' in event) call.args = this.#show(event.args)
    else call.payload = this.#show(event.payload)
  }

  skip(listener: ListenerInfo, reason: SkippedBecause): void {
    const stop = this.#stopOf(listener)
    this.#reach(stop)
    this.#add(stop, reason)
  }

  /** Returns nothing once the trace is full. */
  begin(listener: ListenerInfo | undefined): OpenStep | undefined {
    const stop = this.#stopOf(listener)
    const index = this.#reach(stop)
    const outer = this.#arounds.at(-1)?.changes
    outer?.pause()
    this.#isAnswered = false
    const step = this.#add(stop)
    if (!step) return undefined

    const event = this.#event
    const changes = new ChangeWatch(event, step, this.#settings, this.#budget)
    const wasStopped = event.propagationStopped
    const { phase } = stop
    if (phase === 'around') this.#arounds.push({ index, changes, isEntered: false })

    const release = (outcome?: Outcome): void => {
      changes.compare()
      const canStop = phase !== 'around' && phase !== 'body'
      if (canStop && event.propagationStopped && !wasStopped) step.stopped = true
      let left: Left = 'phase' in event && event.hasResult ? { value: event.result } : undefined
      if (outcome && step.outcome !== 'returned' && phase !== 'around') left = undefined
      else if (phase === 'body' && outcome && 'value' in outcome) left = outcome
      if (outcome && step.outcome !== 'returned') this.#hasFailed = true
      if (phase === 'before') this.#isAnswered = !!left
      outer?.resume(left)
    }
    return { step, release }
  }

  end(outcome: Outcome): void {
    const call = this.#call
    if ('error' in outcome) this.#hasFailed = true
    this.#miss(this.#itinerary.finish())
    call.duration = round(since(this.#tree.began) - call.start)
    call.outcome = 'error' in outcome ? 'threw' : 'returned'
    if ('error' in outcome) call.error = tracedError(outcome.error, this.#settings.values)
    else if (this.#settings.values && call.kind === 'call') call.result = this.#show(outcome.value)
    this.#tree.close(call === this.#tree.root)
  }

  #stopOf(listener: ListenerInfo | undefined): Stop {
    if (!listener) return { phase: 'body' }
    return { phase: 'phase' in this.#event ? this.#event.phase : 'event', listener }
  }

  #reach(stop: Stop): number {
    const { index, isRetry, missed } = this.#itinerary.reach(stop)
    if (stop.phase === 'error') this.#hasFailed = true
    this.#miss(missed)
    if (isRetry) {
      this.#arounds = this.#arounds.filter((around) => around.index < index)
      this.#hasFailed = false
    }
    const around = this.#arounds.at(-1)
    if (around && (isRetry || !around.isEntered)) {
      around.isEntered = true
      around.changes.handOver()
    }
    return index
  }

  #miss(stops: Stop[]): void {
    const event = this.#event
    // The dispatcher itself can fail a step that returned, as it does an async listener.
    const hasFailed = this.#hasFailed || ('error' in event && event.error !== undefined)
    for (const [position, stop] of stops.entries()) {
      const isSpared = stop.phase === 'body' && position === 0 && this.#isAnswered
      this.#add(stop, isSpared ? 'result' : hasFailed ? 'threw' : 'cancelled')
    }
  }

  #add({ phase, listener }: Stop, skipped?: SkippedBecause): TracedStep | undefined {
    if (!this.#budget.take()) {
      this.#call.omittedSteps = (this.#call.omittedSteps ?? 0) + 1
      return undefined
    }
    const step: TracedStep = {
      phase,
      depth: this.#arounds.length,
      start: since(this.#tree.began),
      outcome: skipped ? 'skipped' : 'running',
      changes: [],
      calls: [],
    }
    if (listener) step.listener = tracedListener(listener)
    if (skipped) step.skipped = skipped
    this.#call.steps.push(step)
    return step
  }

  #show(value: unknown): TracedValue {
    const { bounds, isSecret } = this.#settings
    return tracedValue(takeSnapshot(value, bounds), isSecret, this.#budget)
  }
}
