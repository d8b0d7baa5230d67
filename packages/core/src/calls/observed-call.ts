import { isNativePromise, isThenable, matches, type Phase } from '@hookline/internal'
import type { CallWatch, Observer, PlannedListener, SkipReason, Watch } from '../model/observers.ts'
import { describeListener, type ListenerEntry } from '../registry/listener-entry.ts'
import type { RunningEvent } from './listener-to-run.ts'

type Work = () => unknown

export const observersOf = (all: readonly Observer[], names: readonly string[]): Observer[] =>
  all.filter(({ only }) => !only || only.some((it) => names.some((name) => matches(it, name))))

export const planned = (entries: readonly ListenerEntry[], phase?: Phase): PlannedListener[] =>
  entries.map((entry) => ({ phase, listener: describeListener(entry) }))

/** Tells the observers of one call what happens in it. A call that has none never comes here. */
export class ObservedCall {
  readonly #watches: CallWatch[] = []
  readonly #event: RunningEvent

  constructor(event: RunningEvent) {
    this.#event = event
  }

  /** Runs the whole call. */
  run(observers: Observer[], plan: PlannedListener[], work: Work): unknown {
    const event = this.#event
    event.observed = this
    const begin = (observer: Observer): Watch => {
      const watch = observer.begin(event, plan)
      this.#watches.push(watch)
      return watch
    }
    const call = (): unknown => this.#follow(observers, begin, work)
    // Watching a promise marks it as handled. A new one keeps an ignored rejection loud.
    return event.isAsync ? new Promise((resolve) => resolve(call())) : call()
  }

  /** Runs a listener or, without one, the body. */
  step(entry: ListenerEntry | undefined, work: Work): unknown {
    const listener = entry && describeListener(entry)
    return this.#follow(this.#watches, (watch) => watch.step(listener), work)
  }

  skip(entry: ListenerEntry, reason: SkipReason): void {
    for (const watch of this.#watches) watch.skip?.(describeListener(entry), reason)
  }

  /** A listener failed before it could start, in its `when`. */
  blame(entry: ListenerEntry, error: unknown): void {
    for (const watch of this.#watches) watch.step(describeListener(entry))?.end({ error })
  }

  /** Runs `work` inside a watch of each owner, and gives back what it returns or throws. */
  #follow<Owner>(owners: Owner[], open: (owner: Owner) => Watch | undefined, work: Work): unknown {
    if (!owners[0]) return work()
    const inner = (): unknown => this.#follow(owners.slice(1), open, work)
    const watch = open(owners[0])
    if (!watch) return inner()

    let value: unknown
    const fail = (error: unknown): void => watch.end({ error })
    try {
      watch.within(() => {
        value = inner()
        // A query builder runs at each `then`, so it must be asked only once.
        if (this.#event.isAsync && isThenable(value)) value = Promise.resolve(value)
      })
    } catch (error) {
      fail(error)
      throw error
    }
    if (isNativePromise(value)) value.then((value) => watch.end({ value }), fail)
    else watch.end({ value })
    return value
  }
}
