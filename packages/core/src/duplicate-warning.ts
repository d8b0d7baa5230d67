import { callerOf } from '@hookline/internal'

const FIRST_COPY = Symbol.for('hookline.firstCopy')

/** Copies share no dispatcher, class or `@On` mark, so one would never see the other's listeners. */
export function warnOfOtherCopy(): void {
  const here = callerOf(warnOfOtherCopy)
  const first: unknown = Reflect.get(globalThis, FIRST_COPY)
  if (!first) return void Reflect.defineProperty(globalThis, FIRST_COPY, { value: here })
  console.warn(
    `Hookline is loaded twice, at ${first as string} and ${here}. The listeners of one copy miss the calls of the other. Make hookline a peer dependency of plugins, and run "npm dedupe".`,
  )
}
