import {
  ignoreRejection,
  isEagerPromise,
  isThenable,
  matches,
  type Phase,
} from '@hookline/internal'
import type { CallWatch, Observer, PlannedListener, SkipReason, Watch } from '../model/observers.ts'
import { describeListener, type ListenerEntry } from '../registry/listener-entry.ts'
import type { RunningEvent } from './call-event.ts'
import { isPending, refusalOf } from './returned-value.ts'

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
    const call = (): unknown => follow(observers, begin, { work, event })
    // Watching a promise marks it as handled. A new one keeps an ignored rejection loud.
    return event.isAsync ? new Promise((resolve) => resolve(call())) : call()
  }

  /** Runs a listener or, without one, the body. */
  step(entry: ListenerEntry | undefined, event: RunningEvent, work: Work): unknown {
    const listener = entry && describeListener(entry)
    const open = (watch: CallWatch): Watch | undefined => watch.step(listener, event)
    return follow(this.#watches, open, { work, event, entry })
  }

  skip(entry: ListenerEntry, reason: SkipReason): void {
    for (const watch of this.#watches) watch.skip?.(describeListener(entry), reason)
  }

  /** A listener failed before it could start, in its `when`. */
  blame(entry: ListenerEntry, event: RunningEvent, error: unknown): void {
    for (const watch of this.#watches) watch.step(describeListener(entry), event)?.end({ error })
  }
}

/** A whole call, its body, or with `entry` a listener. */
interface Piece {
  readonly work: Work
  readonly event: RunningEvent
  readonly entry?: ListenerEntry | undefined
}

/** Runs a piece inside a watch of each owner, and gives back what it returns or throws. */
function follow<Owner>(
  owners: Owner[],
  open: (owner: Owner) => Watch | undefined,
  piece: Piece,
): unknown {
  const { work, event, entry } = piece
  if (!owners[0]) return work()
  const inner = (): unknown => follow(owners.slice(1), open, piece)
  const watch = open(owners[0])
  if (!watch) return inner()

  let value: unknown
  const isBackground = entry?.options.background
  const succeed = (value: unknown): void =>
    watch.end(entry && refusalOf(entry, event, value) ? { value, refused: true } : { value })
  const fail = (error: unknown): never => {
    watch.end({ error })
    throw error
  }
  try {
    watch.within(() => {
      value = inner()
      // A query builder runs at each `then`, so one that will be awaited is asked only once, here.
      if (!event.isAsync && !isBackground) return
      if (entry ? isPending(event, value) : isThenable(value)) value = Promise.resolve(value)
    })
  } catch (error) {
    fail(error)
  }
  if (!isEagerPromise(value)) {
    succeed(value)
    return value
  }
  const watched = value.then(succeed, fail)
  // drain() finds a background listener by its async stack, which a second reaction would cut.
  if (isBackground) return watched
  ignoreRejection(watched)
  return value
}
