/** The parts of a call: `around` wraps `before`, the body, and `after` or `error`. */
export type Phase = 'around' | 'before' | 'after' | 'error'

/** In run order. */
export const phases: readonly Phase[] = ['around', 'before', 'after', 'error']

/** The phase that a name starts with. A custom event has none. */
export function phaseOf(name: string): Phase | undefined {
  return /^(around|before|after|error):/.exec(name)?.[1] as Phase | undefined
}

/** Splits `before:users.create` into its phase and its hook point. A custom event stays whole. */
export function splitEvent(name: string): [phase: Phase | undefined, subject: string] {
  const phase = phaseOf(name)
  return [phase, phase ? name.slice(phase.length + 1) : name]
}

export const inPhase = (phase: Phase, points: readonly string[]): string[] =>
  points.map((point) => `${phase}:${point}`)

/** Splits `api.songs.create` into its service and its method. */
export function splitPoint(name: string): [service: string, method: string] {
  const dot = name.lastIndexOf('.')
  return [name.slice(0, Math.max(dot, 0)), name.slice(dot + 1)]
}
