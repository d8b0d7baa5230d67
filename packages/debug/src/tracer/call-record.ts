import type { AnyEvent, Watch } from '@hookline/core'
import type { SkippedBecause, TracedCall, TracedStep, TracedValue } from '@hookline/debug-protocol'
import type { Budget } from './budget.ts'
import { Comparison } from './comparison.ts'
import { round } from './clock.ts'
import type { Itinerary, Stop } from './itinerary.ts'
import type { Settings } from './options.ts'
import { takeSnapshot } from './snapshot.ts'
import type { TraceTree } from './trace-tree.ts'
import { tracedError } from './traced-error.ts'
import { tracedValue } from './values.ts'

export type Outcome = Parameters<Watch['end']>[0]

/** Writes the steps of one call, the skipped ones too. */
export class CallRecord {
  /** Absent if the tracer's `changes` was off when the trace began. */
  readonly comparison: Comparison | undefined
  readonly #call: TracedCall
  readonly #tree: TraceTree
  readonly #settings: Settings
  readonly #budget: Budget
  readonly #itinerary: Itinerary
  /** The event of the present attempt. */
  #event: AnyEvent
  /** Whether the last before listener left a result, so that the body is not due. */
  #isAnswered = false
  /** Whether the present attempt has failed. If not, what it misses was cancelled. */
  #hasFailed = false
  /** The places of the present attempt's around listeners, outermost first. */
  #arounds: number[] = []

  constructor(
    call: TracedCall,
    event: AnyEvent,
    itinerary: Itinerary,
    tree: TraceTree,
    settings: Settings,
  ) {
    this.#call = call
    this.#event = event
    this.#tree = tree
    this.#settings = settings
    this.#budget = call === tree.root ? tree.ownBudget : tree.nestedBudget
    this.#itinerary = itinerary
    this.comparison = tree.root.uncompared ? undefined : new Comparison(settings, this.#budget)
    tree.open()
    if (!settings.values) return
    if ('args' in event) call.args = this.#show(event.args)
    else call.payload = this.#show(event.payload)
  }

  /** The event that the answer comes from, which a background listener has only a copy of. */
  get event(): AnyEvent {
    return this.#event
  }

  skip(index: number, event: AnyEvent, reason: SkippedBecause): void {
    this.comparison?.doubt()
    if (!this.#isGivenUp(event)) this.#reach(index)
    const step = this.#add(this.#itinerary.stops[index]!, reason)
    if (step && this.#isGivenUp(event)) step.givenUp = true
  }

  /** Returns nothing once the trace is full. */
  begin(index: number, event: AnyEvent): TracedStep | undefined {
    const stop = this.#itinerary.stops[index]!
    if (this.#isGivenUp(event)) {
      const step = this.#add(stop)
      if (step) step.givenUp = true
      return step
    }
    if (!stop.listener?.background) this.#event = event
    this.#reach(index)
    if (stop.isConditional) this.comparison?.doubt()
    this.comparison?.pause()
    this.#isAnswered = false
    const step = this.#add(stop)
    if (step && stop.phase === 'around') this.#arounds.push(index)
    return step
  }

  /** A step has given the event back. A background listener does so at its first `await`. */
  release(step: TracedStep, hasFailed: boolean): void {
    if (hasFailed) this.#hasFailed = true
    if (step.phase !== 'before') return
    this.#isAnswered = !hasFailed && 'hasResult' in this.#event && this.#event.hasResult
  }

  end(outcome: Outcome): void {
    const call = this.#call
    call.duration = round(round(this.#tree.now()) - call.start)
    if ('error' in outcome) this.#hasFailed = true
    this.#miss(this.#itinerary.finish())
    call.outcome = 'error' in outcome ? 'threw' : 'returned'
    if ('error' in outcome) call.error = tracedError(outcome.error, this.#settings.values)
    else if (this.#settings.values && call.kind === 'call') call.result = this.#show(outcome.value)
    this.#tree.close(call === this.#tree.root)
  }

  /** Such an attempt goes on with a copy of the event, beside the one that took its place. */
  #isGivenUp(event: AnyEvent): boolean {
    return (
      event !== this.#event && this.#arounds.length > 0 && 'signal' in event && event.signal.aborted
    )
  }

  #reach(index: number): void {
    const isRetry = this.#itinerary.isBehind(index)
    if (this.#itinerary.stops[index]!.phase === 'error') this.#hasFailed = true
    this.#miss(this.#itinerary.reach(index))
    if (isRetry) {
      this.#arounds = this.#arounds.filter((around) => around < index)
      this.#hasFailed = false
    }
    this.comparison?.enter(this.#arounds.length, isRetry)
  }

  #miss(stops: readonly Stop[]): void {
    if (stops.length === 0) return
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
      listener,
      depth: this.#arounds.length,
      // A step that runs is given its start once it is ready to.
      start: skipped ? round(this.#tree.now()) : 0,
      duration: undefined,
      outcome: skipped ? 'skipped' : 'running',
      changes: [],
      calls: [],
    }
    if (skipped) step.skipped = skipped
    this.#call.steps.push(step)
    return step
  }

  #show(value: unknown): TracedValue {
    const { bounds, isSecret } = this.#settings
    return tracedValue(takeSnapshot(value, bounds), isSecret, this.#budget)
  }
}
