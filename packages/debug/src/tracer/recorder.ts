import { AsyncLocalStorage } from 'node:async_hooks'
import type { AnyEvent, CallWatch, ListenerInfo, Observer } from '@hookline/core'
import type { PlannedListener, Watch } from '@hookline/core'
import type { TracedCall, TracedStep } from '@hookline/debug-protocol'
import { CallRecord, type Outcome } from './call-record.ts'
import { countRunning, extendChain, refusal, type Link } from './chain.ts'
import { clip } from './clip.ts'
import { round } from './clock.ts'
import type { History } from './history.ts'
import type { Settings } from './options.ts'
import { place, type Placement, type Scope } from './placement.ts'
import { tracedError } from './traced-error.ts'
import { tracedListener, type Usage } from './usage.ts'

const MAX_NAME = 200

/** The observer behind a tracer. It knows, across awaits, which step is making a call. */
export class Recorder implements Observer {
  readonly #scopes = new AsyncLocalStorage<Scope>()
  readonly #settings: Settings
  readonly #history: History
  readonly #usage: Usage
  #lastId = 0
  #isStopped = false

  constructor(settings: Settings, history: History, usage: Usage) {
    this.#settings = settings
    this.#history = history
    this.#usage = usage
  }

  begin(event: AnyEvent, planned: readonly PlannedListener[]): CallWatch {
    const isCall = 'phase' in event
    const call: TracedCall = {
      id: ++this.#lastId,
      name: clip(isCall ? `${event.service}.${event.method}` : event.name, MAX_NAME),
      kind: isCall ? 'call' : 'event',
      startedAt: Date.now(),
      start: 0,
      outcome: 'running',
      steps: [],
    }
    this.#usage.emitted(call.name, planned.length > 0)
    const scope = this.#scopes.getStore()
    const chain = scope?.running?.chain
    const placement = place(call, scope, this.#history)
    const record = placement.omittedIn
      ? undefined
      : new CallRecord(call, event, planned, placement.tree, this.#settings)

    const error = chain && refusal(chain, call.name, this.#settings.maxDepth)
    if (error) {
      record?.end({ error })
      throw error
    }
    countRunning(chain, 1)
    const watched = { event, call, record, placement, chain }
    return {
      within: (work) => work(),
      step: (listener) => (this.#isStopped ? undefined : this.#step(watched, listener)),
      skip: (listener, reason) => record?.skip(listener, reason),
      end(outcome) {
        countRunning(chain, -1)
        record?.end(outcome)
      },
    }
  }

  /** Following async contexts slows every promise in the process, so it ends here. */
  stop(): void {
    this.#isStopped = true
    this.#scopes.disable()
  }

  #step({ event, call, record, placement, chain }: Watched, info?: ListenerInfo): Watch {
    const listener = info && tracedListener(info)
    const tally = listener && this.#usage.ran(listener)
    const open = record?.begin(info)
    const isBackground = !!info?.background
    const link = listener && extendChain(chain, clip(event.name, MAX_NAME), listener)
    const { tree } = placement
    const scope: Scope = {
      origin: { id: call.id, name: call.name },
      running: {
        tree,
        step: open?.step,
        omittedIn: placement.omittedIn,
        nesting: placement.nesting,
        isBackground: isBackground || placement.isBackground,
        chain: link ?? chain,
      },
    }
    countRunning(link, 1)
    if (open) tree.open()
    const began = performance.now()
    let isReleased = false

    return {
      within: (work) => {
        try {
          this.#scopes.run(scope, work)
        } finally {
          if (isBackground) open?.release()
          isReleased = isBackground
        }
      },
      end: (outcome) => {
        const duration = performance.now() - began
        // A timer or a server may hold this scope for good. It must not hold the trace.
        scope.running = undefined
        countRunning(link, -1)
        if (tally) tally.duration += duration
        if (!open) return
        const { step } = open
        step.start = round(began - tree.began)
        step.duration = round(duration)
        step.outcome = verdict(step, event, outcome)
        if ('error' in outcome) step.error = tracedError(outcome.error, this.#settings.values)
        if (!isReleased) open.release(isBackground ? undefined : outcome)
        tree.close()
      },
    }
  }
}

interface Watched {
  readonly event: AnyEvent
  readonly call: TracedCall
  /** Absent for a call that is left out. It still counts, and is still held to the depth limit. */
  readonly record: CallRecord | undefined
  readonly placement: Placement
  readonly chain: Link | undefined
}

function verdict(step: TracedStep, event: AnyEvent, outcome: Outcome): TracedStep['outcome'] {
  if ('error' in outcome) return 'threw'
  // An around guard that hands on a result of `false` refuses nothing.
  const isHandedOn = step.phase === 'around' && 'result' in event && event.result === false
  return step.listener?.guard && outcome.value === false && !isHandedOn ? 'refused' : 'returned'
}
