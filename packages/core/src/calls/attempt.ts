/** What an attempt needs of its event. */
interface Copyable<Event> {
  /** Gives up the event to whoever still holds it, and returns the one to go on with. */
  abandon(): Event
}

/**
 * What runs inside an around listener's `next()`, or a whole call. After each `await`, code that
 * runs it must read {@link event} again, because an attempt that is given up goes on with a copy.
 */
export class Attempt<Event extends Copyable<Event>> {
  event: Event
  isGivenUp = false
  #outer: Attempt<Event> | undefined
  #inner: Attempt<Event>[] | undefined
  #controller: AbortController | undefined

  constructor(event: Event, outer?: Attempt<Event>) {
    this.event = event
    if (outer) this.placeIn(outer)
  }

  placeIn(outer: Attempt<Event>): void {
    this.#outer = outer
    if (outer.#inner) outer.#inner.push(this)
    else outer.#inner = [this]
  }

  get outermost(): Attempt<Event> {
    return this.#outer?.outermost ?? this
  }

  get signal(): AbortSignal {
    return (this.#controller ??= new AbortController()).signal
  }

  /** Moves this attempt and all inside it off their events, and only then tells their signals. */
  giveUp(reason: unknown): void {
    const attempts = this.#remaining()
    const copies = new Map<Event, Event>()
    for (const attempt of attempts) {
      const copy = copies.get(attempt.event) ?? attempt.event.abandon()
      copies.set(attempt.event, copy)
      attempt.event = copy
      attempt.isGivenUp = true
    }
    for (const attempt of attempts) (attempt.#controller ??= new AbortController()).abort(reason)
  }

  throwIfGivenUp(): void {
    if (this.isGivenUp) throw this.signal.reason
  }

  #remaining(): Attempt<Event>[] {
    return this.isGivenUp ? [] : [this, ...(this.#inner ?? []).flatMap((it) => it.#remaining())]
  }
}
