import type { TracedCall } from '@hookline/debug-protocol'

/** Follows a tracer as it records. */
export interface Follower {
  call(call: TracedCall): void
  reset(): void
  stop(): void
}

/** The last outermost calls, and those who want to hear of new ones. */
export class History {
  readonly followers = new Set<Follower>()
  readonly #limit: number
  #ring: TracedCall[] = []
  #added = 0

  constructor(limit: number) {
    this.#limit = limit
  }

  add(call: TracedCall): void {
    this.#ring[this.#added++ % this.#limit] = call
  }

  readonly publish = (call: TracedCall): void => {
    for (const follower of this.followers) follower.call(call)
  }

  /** Oldest first. These are the records themselves, which may still be written to. */
  calls(): TracedCall[] {
    const oldest = this.#added % this.#limit
    return [...this.#ring.slice(oldest), ...this.#ring.slice(0, oldest)]
  }

  reset(): void {
    this.#ring = []
    this.#added = 0
    for (const follower of this.followers) follower.reset()
  }
}
