// Every frame here takes one of the ten in a listener's stack trace. So the work is handed over as
// bound functions, which have none, and `follow` alone is on the stack while it runs.
import {
  ignoreRejection,
  isEagerPromise,
  isThenable,
  matches,
  withinNothing,
  type AnyFunction,
  type Phase,
} from '@hookline/internal'
import type { ListenerInfo } from '../model/listeners.ts'
import type { CallWatch, Observer, PlannedListener, SkipReason, Watch } from '../model/observers.ts'
import { describeListener, type ListenerEntry } from '../registry/listener-entry.ts'
import type { RunningEvent } from './call-event.ts'
import { isPending, refusalOf } from './returned-value.ts'

export const observersOf = (all: readonly Observer[], names: readonly string[]): Observer[] =>
  all.filter(({ only }) => !only || only.some((it) => names.some((name) => matches(it, name))))

export const planned = (entries: readonly ListenerEntry[], phase?: Phase): PlannedListener[] =>
  entries.map((entry) => ({ phase, listener: infoOf(entry) }))

const infos = new WeakMap<ListenerEntry, ListenerInfo>()

function infoOf(entry: ListenerEntry): ListenerInfo {
  let info = infos.get(entry)
  if (!info) infos.set(entry, (info = describeListener(entry)))
  return info
}

/** A whole call, its body, or with `entry` a listener. */
interface Piece {
  readonly event: RunningEvent
  readonly entry?: ListenerEntry | undefined
  /** How many observers may watch it. */
  readonly size: number
  open(index: number): Watch | undefined
  /** What does the work. Finding it may build a listener's instance, which is part of the work. */
  callee(): AnyFunction
}

/** Tells the observers of one call what happens in it. A call that has none never comes here. */
export class ObservedCall implements Piece {
  readonly event: RunningEvent
  readonly size: number
  readonly #observers: readonly Observer[]
  readonly #plan: readonly PlannedListener[]
  readonly #loop: AnyFunction
  readonly #watches: CallWatch[] = []

  /** Gives a function that runs `loop` with the event, whatever it is called with. */
  static of(
    event: RunningEvent,
    observers: readonly Observer[],
    plan: readonly PlannedListener[],
    loop: AnyFunction,
  ): AnyFunction {
    return follow.bind(null, new ObservedCall(event, observers, plan, loop), 0, event, undefined)
  }

  constructor(
    event: RunningEvent,
    observers: readonly Observer[],
    plan: readonly PlannedListener[],
    loop: AnyFunction,
  ) {
    this.event = event
    this.size = observers.length
    this.#observers = observers
    this.#plan = plan
    this.#loop = loop
    event.observed = this
  }

  open(index: number): Watch {
    const watch = this.#observers[index]!.begin(this.event, this.#plan)
    this.#watches.push(watch)
    return watch
  }

  callee(): AnyFunction {
    return this.#loop
  }

  /** Gives the function that runs a listener or, without one, the body. */
  step(
    entry: ListenerEntry | undefined,
    event: RunningEvent,
    callee: () => AnyFunction,
  ): AnyFunction {
    const watches = this.#watches
    const listener = entry && infoOf(entry)
    const open = (index: number): Watch | undefined => watches[index]!.step(listener, event)
    return follow.bind(null, { event, entry, size: watches.length, open, callee }, 0)
  }

  skip(entry: ListenerEntry, event: RunningEvent, reason: SkipReason): void {
    for (const watch of this.#watches) watch.skip?.(infoOf(entry), reason, event)
  }

  /** A listener failed before it could start, in its `when`. */
  blame(entry: ListenerEntry, event: RunningEvent, error: unknown): void {
    for (const watch of this.#watches) watch.step(infoOf(entry), event)?.end({ error })
  }
}

/** Runs a piece inside the watch of each observer from `index` on. */
function follow(piece: Piece, index: number, ...args: unknown[]): unknown {
  let watch: Watch | undefined
  let value: unknown
  try {
    while (!watch && index < piece.size) watch = piece.open(index++)
    if (!watch || watch.within === withinNothing) {
      value = adopt(piece, inner(piece, index)(...args))
    } else {
      watch.within(() => void (value = adopt(piece, inner(piece, index)(...args))))
    }
  } catch (error) {
    watch?.end({ error })
    if (piece instanceof ObservedCall && piece.event.isAsync) return Promise.reject(error as Error)
    throw error
  }
  return watch ? conclude(piece, watch, value) : value
}

const inner = (piece: Piece, index: number): AnyFunction =>
  index < piece.size ? follow.bind(null, piece, index) : piece.callee()

const isAwaited = ({ event, entry }: Piece): boolean => event.isAsync || !!entry?.options.background

/** A query builder runs at each `then`, so one that will be awaited is asked only once, here. */
function adopt(piece: Piece, value: unknown): unknown {
  if (!isAwaited(piece) || !isThenable(value)) return value
  return !piece.entry || isPending(piece.event, value) ? Promise.resolve(value) : value
}

/** Ends the watch when the work is over, and gives what stands for the work's value. */
function conclude(piece: Piece, watch: Watch, value: unknown): unknown {
  if (!isEagerPromise(value)) return succeed(piece, watch, value)
  const watched = value.then(succeed.bind(null, piece, watch), (error: unknown) => {
    watch.end({ error })
    throw error
  })
  // A second reaction to a promise would cut the async stack trace, and silence a rejection.
  if (isAwaited(piece)) return watched
  // A synchronous method's promise may have members of its own, so the caller gets that very one.
  ignoreRejection(watched)
  return value
}

function succeed({ entry, event }: Piece, watch: Watch, value: unknown): unknown {
  watch.end(entry && refusalOf(entry, event, value) ? { value, refused: true } : { value })
  return value
}
