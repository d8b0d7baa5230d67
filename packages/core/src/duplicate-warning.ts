import { callerOf, VERSION } from '@hookline/internal'

/** Every release reads and writes this key, and its value is a string. */
const FIRST_COPY = Symbol.for('hookline.firstCopy')

/** Versions share no dispatcher, class or `@On` mark, so one would never see the other's listeners. */
export function warnOfOtherVersion(): void {
  const here = `${callerOf(warnOfOtherVersion)} (${VERSION})`
  const first: unknown = Reflect.get(globalThis, FIRST_COPY)
  if (!first) return void Reflect.defineProperty(globalThis, FIRST_COPY, { value: here })
  console.warn(
    `Hookline is loaded twice, at ${first as string} and ${here}. The listeners of one version miss the calls of the other. Make hookline a peer dependency of plugins, run "npm dedupe", and rebuild any bundle that holds a copy.`,
  )
}
