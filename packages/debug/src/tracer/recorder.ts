import { AsyncLocalStorage } from 'node:async_hooks'
import type { AnyEvent, CallWatch, Observer, PlannedListener } from '@hookline/core'
import type { TracedCall } from '@hookline/debug-protocol'
import type { PointTraits } from '@hookline/internal'
import { CallRecord } from './call-record.ts'
import { countRunning, refusal } from './chain.ts'
import { clip } from './clip.ts'
import type { History } from './history.ts'
import { Itinerary, stopsOf, type Stop } from './itinerary.ts'
import type { Settings } from './options.ts'
import { place, type Scope } from './placement.ts'
import type { Usage } from './usage.ts'
import { RunningCall, type Recording } from './watches.ts'

const MAX_NAME = 200

/** What all calls of a hook point have in common, until its listeners change. */
interface Route {
  readonly name: string
  readonly stops: readonly Stop[]
  readonly traits: PointTraits | undefined
}

/** The observer behind a tracer. It knows, across awaits, which step is making a call. */
export class Recorder implements Observer, Recording {
  readonly only: readonly string[] | undefined
  readonly scopes = new AsyncLocalStorage<Scope>()
  readonly settings: Settings
  readonly usage: Usage
  isStopped = false
  readonly #history: History
  readonly #routes = new WeakMap<readonly PlannedListener[], Route>()
  #lastId = 0

  constructor(settings: Settings, history: History, usage: Usage) {
    this.only = settings.only
    this.settings = settings
    this.usage = usage
    this.#history = history
  }

  begin(event: AnyEvent, planned: readonly PlannedListener[]): CallWatch {
    const { settings } = this
    const { name, stops, traits } = this.#routeOf(event, planned)
    const call: TracedCall = {
      id: ++this.#lastId,
      name,
      kind: 'phase' in event ? 'call' : 'event',
      startedAt: Date.now(),
      start: 0,
      duration: undefined,
      outcome: 'running',
      uncompared: undefined,
      steps: [],
    }
    const request = 'target' in event && traits?.summaryOf?.(event.target)
    if (request) call.request = request
    this.usage.emitted(name, planned.length > 0)

    const scope = this.scopes.getStore()
    const chain = scope?.running?.chain
    const placement = place(call, scope, this.#history)
    const { tree, omittedIn } = placement
    if (call === tree.root && !settings.changes) call.uncompared = true
    const itinerary = new Itinerary(stops)
    const record = omittedIn ? undefined : new CallRecord(call, event, itinerary, tree, settings)
    const running = new RunningCall(this, call, placement, itinerary, record, chain)

    const error = chain && refusal(chain, name, settings.maxDepth)
    countRunning(chain, 1)
    if (!error) return running
    running.end({ error })
    throw error
  }

  /** Following async contexts slows every promise in the process, so it ends here. */
  stop(): void {
    this.isStopped = true
    this.scopes.disable()
  }

  #routeOf(event: AnyEvent, planned: readonly PlannedListener[]): Route {
    if (!('phase' in event)) {
      return { name: clip(event.name, MAX_NAME), stops: stopsOf(planned, false), traits: undefined }
    }
    let route = this.#routes.get(planned)
    if (!route) {
      const name = clip(`${event.service}.${event.method}`, MAX_NAME)
      const { traits } = (event as unknown as { point: { traits?: PointTraits } }).point
      this.#routes.set(planned, (route = { name, stops: stopsOf(planned, true), traits }))
    }
    return route
  }
}
