import type { CalledListener, TracedListener } from '@hookline/debug-protocol'
import { round } from './clock.ts'

// Runs are counted in buckets that each reach an eighth further than the last, so the middle of a
// bucket is within 6% of all that it holds. They span ten nanoseconds to two days.
const GROWTH = Math.log(1.125)
const SHORTEST = 1e-5
const BUCKETS = 260

/** A quick listener takes less than the microsecond that traces are rounded to. */
const toNanosecond = (milliseconds: number): number => Math.round(milliseconds * 1e6) / 1e6

/** The runs of one listener, in memory that does not grow with their number. */
export class Tally {
  count = 0
  readonly #listener: TracedListener
  readonly #buckets = new Float64Array(BUCKETS)
  #finished = 0
  #failures = 0
  #duration = 0
  #max = 0

  constructor(listener: TracedListener) {
    this.#listener = listener
  }

  finish(duration: number, hasFailed: boolean): void {
    const bucket = duration > SHORTEST ? Math.floor(Math.log(duration / SHORTEST) / GROWTH) : 0
    this.#buckets[Math.min(bucket, BUCKETS - 1)]!++
    this.#finished++
    this.#duration += duration
    if (duration > this.#max) this.#max = duration
    if (hasFailed) this.#failures++
  }

  read(): CalledListener {
    return {
      ...this.#listener,
      count: this.count,
      duration: round(this.#duration),
      failures: this.#failures,
      max: toNanosecond(this.#max),
      p50: this.#percentile(50),
      p95: this.#percentile(95),
      p99: this.#percentile(99),
    }
  }

  #percentile(percent: number): number {
    let left = Math.ceil((this.#finished * percent) / 100)
    const bucket = this.#buckets.findIndex((runs) => (left -= runs) <= 0)
    return toNanosecond(Math.min(this.#max, SHORTEST * Math.exp((bucket + 0.5) * GROWTH)))
  }
}
