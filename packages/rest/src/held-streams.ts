// A stream is a result before anything reads it, and hooks may yet wait, or refuse to send it.
import { discard, isNodeStream, isStream, type Stream } from './byte-results.ts'
import { isObject } from './rules.ts'

/** The streams that have been the result of one request, in any attempt. */
export class HeldStreams {
  readonly #report: (error: unknown) => void
  /** Whether each has failed, and been reported. */
  #streams: Map<Stream, boolean> | undefined

  constructor(report: (error: unknown) => void) {
    this.#report = report
  }

  hold(result: unknown): void {
    if (!isObject(result) || !isStream(result) || this.#streams?.has(result)) return
    const streams = (this.#streams ??= new Map<Stream, boolean>())
    streams.set(result, false)
    if (!isNodeStream(result)) return
    // Node's streams end the process if they fail with no listener, as a missing file's does.
    result.once('error', (error) => {
      if (result.listenerCount('error') > 0) return
      streams.set(result, true)
      this.#report(error)
    })
  }

  hasFailed(result: unknown): boolean {
    return !!this.#streams?.get(result as Stream)
  }

  discardAll(): void {
    for (const stream of this.#streams?.keys() ?? []) discard(stream)
  }
}
