import type { EventDispatcher, ListenerInfo } from '@hookline/core'
import type { CalledListener, TracedListener } from '@hookline/debug-protocol'
import { isPattern, matches, splitEvent } from '@hookline/internal'
import { Tally } from './tally.ts'

/** Names and listeners can be made at run time without end, so only this many old ones are kept. */
const MAX_KEPT = 1000

/** Which listeners ran, and which names had none. */
export class Usage {
  readonly #dispatcher: EventDispatcher
  readonly #only: readonly string[] | undefined
  readonly #called = new Map<number, Tally>()
  readonly #orphaned = new Set<string>()
  #pruneAt = 2 * MAX_KEPT

  constructor(dispatcher: EventDispatcher, only: readonly string[] | undefined) {
    this.#only = only
    this.#dispatcher = dispatcher
  }

  emitted(name: string, hasListeners: boolean): void {
    if (hasListeners) return void this.#orphaned.delete(name)
    if (this.#orphaned.add(name).size <= MAX_KEPT) return
    const [oldest = ''] = this.#orphaned
    this.#orphaned.delete(oldest)
  }

  /** Counts a run, and returns the tally that its end is to be added to. */
  ran(listener: TracedListener): Tally {
    let tally = this.#called.get(listener.id)
    if (!tally) {
      if (this.#called.size >= this.#pruneAt) this.#forgetRemoved()
      this.#called.set(listener.id, (tally = new Tally(listener)))
    }
    tally.count++
    return tally
  }

  called(): CalledListener[] {
    return [...this.#called.values()].map((tally) => tally.read())
  }

  notCalled(): TracedListener[] {
    return this.#watched()
      .filter(({ id }) => !this.#called.has(id))
      .map(tracedListener)
  }

  orphaned(): string[] {
    return [...this.#orphaned]
  }

  reset(): void {
    this.#called.clear()
    this.#orphaned.clear()
    this.#pruneAt = 2 * MAX_KEPT
  }

  #registered(): ListenerInfo[] {
    return Object.values(this.#dispatcher.getListeners()).flat()
  }

  /** A listener outside `only` may well have run, unseen. */
  #watched(): ListenerInfo[] {
    const only = this.#only
    if (!only) return this.#registered()
    // A hook point also answers to the names of its ancestors, and runs their listeners.
    const names = this.#dispatcher.getServices().flatMap((service) =>
      service.methods
        .map(({ name, oldNames = [] }) =>
          [service.name, ...service.extends].flatMap((owner) =>
            [name, ...oldNames].map((it) => `${owner}.${it}`),
          ),
        )
        .filter((aliases) => aliases.some((alias) => only.some((it) => matches(it, alias))))
        .flat(),
    )
    const known = new Set(names)
    return this.#registered().filter(({ event }) => {
      const [, target] = splitEvent(event)
      if (known.has(target) || only.some((it) => matches(it, target) || matches(target, it)))
        return true
      return isPattern(target) && names.some((name) => matches(target, name))
    })
  }

  #forgetRemoved(): void {
    const registered = new Set(this.#registered().map(({ id }) => id))
    const removed = [...this.#called.keys()].filter((id) => !registered.has(id))
    for (const id of removed.slice(0, -MAX_KEPT)) this.#called.delete(id)
    this.#pruneAt = this.#called.size + MAX_KEPT
  }
}

export function tracedListener(listener: ListenerInfo): TracedListener {
  const { id, event, name, priority, source, guard, background } = listener
  return { id, event, name, priority, source, guard, background }
}
