import { aString, type Rule } from './input.ts'

/** The parts of a call: `around` wraps `before`, the body, and `after` or `error`. */
export type Phase = 'around' | 'before' | 'after' | 'error'

export const phases: readonly Phase[] = ['around', 'before', 'after', 'error']

/** The phase that a name starts with. A custom event has none. */
export function phaseOf(name: string): Phase | undefined {
  return /^(around|before|after|error):/.exec(name)?.[1] as Phase | undefined
}

export const inPhase = (phase: Phase, points: readonly string[]): string[] =>
  points.map((point) => `${phase}:${point}`)

/** Splits `api.songs.create` into its service and its method. */
export function splitPoint(name: string): [service: string, method: string] {
  const dot = name.lastIndexOf('.')
  return [name.slice(0, Math.max(dot, 0)), name.slice(dot + 1)]
}

/** What can be emitted, as opposed to listened for: a service, a hook point or a custom event. */
export const aPlainName: Rule = [
  'a non-empty string with no "*" and no phase such as "before:"',
  (value) => aString[1](value) && !(value as string).includes('*') && !phaseOf(value as string),
]
