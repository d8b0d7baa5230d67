import type { Failure } from '../model/listeners.ts'

export type OnError = (error: unknown, failure: Failure) => unknown

// The event is left out because its arguments may hold secrets.
const log: OnError = (error, { event, listener }) => {
  const culprit = listener && `listener "${listener.name}" (${listener.source}) on "${event?.name}"`
  console.error('Hookline: %s failed:', culprit ?? 'a task', error)
}

/** The work that no caller waits for, and where its failures go. */
export class Background {
  readonly #pending = new Set<Promise<unknown>>()
  readonly #onError: OnError

  constructor(onError: OnError = log) {
    this.#onError = onError
  }

  track(work: unknown, onFailure: (error: unknown) => void): void {
    const task: Promise<unknown> = Promise.resolve(work)
      .catch(onFailure)
      .finally(() => this.#pending.delete(task))
    this.#pending.add(task)
  }

  report(error: unknown, failure: Failure = {}): void {
    const handled = new Promise((resolve) => resolve(this.#onError(error, failure)))
    this.track(handled, (fault) => log(new AggregateError([error, fault]), failure))
  }

  async drain(): Promise<void> {
    while (this.#pending.size > 0) await Promise.all(this.#pending)
  }
}
