import type { Timing } from './measure.js'
import type { Options } from './suite.ts'
import { number } from './table.ts'

// Generated code needs over a second to settle.
const full = { warmUp: 1100, longestWarmUp: 6000, samples: 15, sample: 30 }
const brief = { ...full, warmUp: 200, longestWarmUp: 2000 }
const rough = { warmUp: 150, longestWarmUp: 6000, samples: 5, sample: 15 }

/** For `measure.time`. A slow peer may be `brief`. */
export function timing({ quick }: Options, length: 'full' | 'brief' = 'full'): Timing {
  if (length === 'brief') return quick ? { ...rough, longestWarmUp: 1000 } : brief
  return quick ? rough : full
}

export function describeTiming({ warmUp, longestWarmUp, samples, sample }: Timing): string {
  return `the median of ${samples} samples of ${sample} ms, after ${number(warmUp)} to ${number(longestWarmUp)} ms of warm-up`
}
