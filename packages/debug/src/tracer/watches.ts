// The tracer's side of a call and of a step, for as long as they run.
import type { AsyncLocalStorage } from 'node:async_hooks'
import type { AnyEvent, CallWatch, ListenerInfo, Watch } from '@hookline/core'
import type { SkippedBecause, TracedCall, TracedStep } from '@hookline/debug-protocol'
import { withinNothing } from '@hookline/internal'
import type { CallRecord, Outcome } from './call-record.ts'
import { countRunning, extendChain, type Link } from './chain.ts'
import type { ChangeWatch } from './change-watch.ts'
import { round } from './clock.ts'
import type { Itinerary, Stop } from './itinerary.ts'
import type { Settings } from './options.ts'
import type { Parent, Placement, Scope } from './placement.ts'
import type { Tally } from './tally.ts'
import { tracedError } from './traced-error.ts'
import type { Usage } from './usage.ts'

/** What the calls of one tracer share. */
export interface Recording {
  readonly scopes: AsyncLocalStorage<Scope>
  readonly settings: Settings
  readonly usage: Usage
  readonly isStopped: boolean
}

export class RunningCall implements CallWatch {
  readonly within = withinNothing
  readonly recording: Recording
  readonly call: TracedCall
  readonly placement: Placement
  /** Absent for a call that is left out. It still counts, and is still held to the depth limit. */
  readonly record: CallRecord | undefined
  /** The listeners that led to it. */
  readonly chain: Link | undefined
  readonly #itinerary: Itinerary

  constructor(
    recording: Recording,
    call: TracedCall,
    placement: Placement,
    itinerary: Itinerary,
    record: CallRecord | undefined,
    chain: Link | undefined,
  ) {
    this.recording = recording
    this.call = call
    this.placement = placement
    this.#itinerary = itinerary
    this.record = record
    this.chain = chain
  }

  step(listener: ListenerInfo | undefined, event: AnyEvent): Watch | undefined {
    if (this.recording.isStopped) return undefined
    const index = this.#itinerary.indexOf(listener?.id)
    const stop = this.#itinerary.stops[index]!
    return new RunningStep(this, stop, this.record?.begin(index, event), event)
  }

  skip(listener: ListenerInfo, reason: SkippedBecause, event?: AnyEvent): void {
    const { record } = this
    record?.skip(this.#itinerary.indexOf(listener.id), event ?? record.event, reason)
  }

  end(outcome: Outcome): void {
    countRunning(this.chain, -1)
    if ('error' in outcome) this.placement.tree.fail(outcome.error)
    this.record?.end(outcome)
  }
}

class RunningStep implements Watch, Parent {
  readonly within: Watch['within']
  readonly placement: Placement
  /** Absent if the trace is full. */
  readonly step: TracedStep | undefined
  readonly isBackground: boolean
  readonly #owner: RunningCall
  readonly #stop: Stop
  readonly #event: AnyEvent
  readonly #scope: Scope
  readonly #tally: Tally | undefined
  readonly #changes: ChangeWatch | undefined
  readonly #wasStopped: boolean
  readonly #began: number
  #link: Link | undefined
  #isReleased = false

  constructor(owner: RunningCall, stop: Stop, step: TracedStep | undefined, event: AnyEvent) {
    const { recording, call, placement, record } = owner
    const { scopes, usage } = recording
    const { listener } = stop
    this.placement = placement
    this.step = step
    this.isBackground = !!listener?.background
    this.#owner = owner
    this.#stop = stop
    this.#event = this.isBackground && record ? record.event : event
    this.#wasStopped = this.#event.propagationStopped
    this.#tally = listener && usage.ran(listener)
    this.#scope = { id: call.id, name: call.name, running: this }
    // Bound, because a function of our own would take a frame of the listener's stack trace.
    this.within = this.isBackground
      ? this.#startInBackground.bind(this)
      : scopes.run.bind(scopes, this.#scope)
    if (listener && owner.chain) countRunning(this.chain, 1)

    this.#changes = step && !step.givenUp ? record?.comparison?.watch(step, this.#event) : undefined
    this.#began = placement.tree.now()
    if (!step) return
    step.start = round(this.#began)
    placement.tree.open()
    if (this.isBackground) placement.tree.countBackground(1)
  }

  /** Most listeners make no call, so a chain's first link is made only when it is asked for. */
  get chain(): Link | undefined {
    const { phase, listener } = this.#stop
    const { chain, call } = this.#owner
    if (!listener) return chain
    const event = phase === 'event' ? call.name : `${phase}:${call.name}`
    return (this.#link ??= extendChain(chain, event, listener))
  }

  end(outcome: Outcome): void {
    const { step, placement } = this
    const duration = placement.tree.now() - this.#began
    // A timer or a server may hold this scope for good. It must not hold the trace.
    this.#scope.running = undefined
    countRunning(this.#link, -1)
    const verdict = 'error' in outcome ? 'threw' : outcome.refused ? 'refused' : 'returned'
    const hasFailed = verdict !== 'returned'
    this.#tally?.finish(duration, hasFailed && !this.#isHandedOn(outcome))
    if ('error' in outcome && this.isBackground) placement.tree.fail(outcome.error)
    if (!step) return

    step.duration = round(duration)
    step.outcome = verdict
    if ('error' in outcome) {
      step.error = tracedError(outcome.error, this.#owner.recording.settings.values)
    }
    this.#release(this.isBackground ? undefined : outcome)
    if (this.isBackground) placement.tree.countBackground(-1)
    placement.tree.close()
  }

  #startInBackground(work: () => void): void {
    try {
      this.#owner.recording.scopes.run(this.#scope, work)
    } finally {
      this.#release(undefined)
    }
  }

  /** The step gives the event back. A background listener does so at its first `await`. */
  #release(outcome: Outcome | undefined): void {
    const { step } = this
    if (!step || step.givenUp || this.#isReleased) return
    this.#isReleased = true
    const canStop = step.phase !== 'around' && step.phase !== 'body'
    if (canStop && this.#event.propagationStopped && !this.#wasStopped) step.stopped = true
    const hasFailed = !!outcome && step.outcome !== 'returned'
    this.#changes?.end(hasFailed, outcome && 'value' in outcome ? outcome : undefined)
    this.#owner.record?.release(step, hasFailed)
  }

  /** Whether an around listener only let through what failed inside it. */
  #isHandedOn(outcome: Outcome): boolean {
    const event = this.#owner.record?.event ?? this.#event
    if (this.#stop.phase !== 'around' || !('error' in outcome) || !('error' in event)) return false
    return outcome.error === event.error
  }
}
