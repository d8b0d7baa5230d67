import type { RunOrder } from '@hookline/debug-protocol'
import { phases, type Phase } from '@hookline/internal'

type Listener = RunOrder['listeners'][number]

/** A listener in its place, without anything that differs between machines or as lines move. */
export interface Step {
  /** `on` for a custom event. */
  phase: Phase | 'on'
  name: string
  priority: number
  flags: Flag[]
}

/** A hook point or a custom event, with its listeners in run order. */
export interface Section {
  kind: 'point' | 'event'
  name: string
  steps: Step[]
}

export type Snapshot = Section[]

/** Other labels are left out, since a user's may hold anything, such as a host's name. */
const flagTests = {
  guard: (it) => it.guard,
  once: (it) => it.once,
  background: (it) => it.background,
  durable: (it) => it.labels.durable === true,
  conditional: (it) => it.conditional,
  targeted: (it) => it.target !== null,
} satisfies Record<string, (listener: Listener) => boolean>

/** A request hook may be narrowed to one of these. */
const verbs = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE'] as const

export type Flag = keyof typeof flagTests | (typeof verbs)[number]

/** In the order in which they are written. */
export const allFlags = [...Object.keys(flagTests), ...verbs] as Flag[]

export function takeSnapshot({ listeners, points, events }: RunOrder): Snapshot {
  const byId = new Map(listeners.map((it) => [it.id, it]))
  const stepsOf = (phase: Step['phase'], ids: number[], conditional?: number[]): Step[] =>
    ids.map((id) => {
      const listener = byId.get(id)!
      const here = { ...listener, conditional: conditional?.includes(id) ?? listener.conditional }
      return { phase, ...factsOf(here) }
    })

  return [
    ...sorted(points).map(({ name, phases: ids, conditional }): Section => {
      const steps = phases.flatMap((it) => stepsOf(it, ids[it], conditional))
      return { kind: 'point', name, steps }
    }),
    ...sorted(events).map(({ name, ids }): Section => {
      return { kind: 'event', name, steps: stepsOf('on', ids) }
    }),
  ]
}

function factsOf(listener: Listener): Omit<Step, 'phase'> {
  const flags = [
    ...Object.entries(flagTests).flatMap(([flag, has]) => (has(listener) ? [flag as Flag] : [])),
    ...verbs.filter((verb) => listener.labels.verb === verb),
  ]
  return { name: listener.name, priority: Number(listener.priority), flags }
}

/** By code unit, since the order of `localeCompare` depends on the machine. */
const sorted = <Item extends { name: string }>(items: Item[]): Item[] =>
  [...items].sort((a, b) => (a.name < b.name ? -1 : 1))
