import type { RunOrder } from '@hookline/debug-protocol'
import { phases } from '@hookline/internal'
import { takeSnapshot, type Section, type Snapshot, type Step } from './snapshot.ts'

/** Says in words how an application differs from a stored snapshot, one difference a line. */
export function differences(stored: Snapshot, application: RunOrder): string[] {
  const keyOf = ({ kind, name }: Pick<Section, 'kind' | 'name'>): string => `${kind} ${name}`
  const current = new Map(takeSnapshot(application).map((it) => [keyOf(it), it]))
  const byOldName = new Map(
    application.points.flatMap(({ name, oldNames }) =>
      oldNames.map((old) => [`point ${old}`, current.get(`point ${name}`)]),
    ),
  )

  const added = new Set(current.values())
  const lines = stored.flatMap((before) => {
    const after = current.get(keyOf(before)) ?? byOldName.get(keyOf(before))
    if (after) added.delete(after)
    return compare(before, after).map((it) => `${before.name}: ${it}`)
  })
  for (const after of added) {
    lines.push(...compare(undefined, after).map((it) => `${after.name}: ${it}`))
  }
  return lines
}

function compare(before: Section | undefined, after: Section | undefined): string[] {
  // A custom event is known only by its listeners, so it is they that come and go.
  if (!after && before?.kind === 'point') return [`hook point is gone; it had ${guardsOf(before)}`]
  if (!before && after?.kind === 'point') return [`hook point is new; it has ${guardsOf(after)}`]

  const renaming = before && after && before.name !== after.name ? [`renamed to ${after.name}`] : []
  const changes = [...phases, 'on'].flatMap((phase) => {
    const inPhase = (section?: Section): Step[] =>
      section?.steps.filter((it) => it.phase === phase) ?? []
    return comparePhase(inPhase(before), inPhase(after))
  })
  return [...renaming, ...changes]
}

function guardsOf({ steps }: Section): string {
  return steps.filter(isGuard).map(mention).join(', ') || 'no guard'
}

function comparePhase(before: Step[], after: Step[]): string[] {
  const earlier = pair(before, after)
  const kept = after.filter((it) => earlier.has(it))
  const survivors = new Set(earlier.values())
  const formerPlace = (step: Step): number => before.indexOf(earlier.get(step)!)
  return [
    ...before.filter((it) => !survivors.has(it)).map((it) => `lost ${mention(it)}`),
    ...after.filter((it) => !earlier.has(it)).map((it) => `gained ${mention(it)}`),
    ...kept.flatMap((it) => changesOf(earlier.get(it)!, it)),
    // Any change of order leaves some two neighbours the other way round.
    ...kept.flatMap((step, at) => {
      const next = kept[at + 1]
      const overtook = next && formerPlace(step) > formerPlace(next)
      return overtook ? [`${mention(step)} now runs ahead of ${mention(next)}`] : []
    }),
  ]
}

/** Finds for each step the one that it was. Names may repeat, as `anonymous` does. */
function pair(before: Step[], after: Step[]): Map<Step, Step> {
  const earlier = new Map<Step, Step>()
  const free = new Set(before)
  const take = (step: Step, former: Step | undefined): void => {
    if (former && !earlier.has(step) && free.delete(former)) earlier.set(step, former)
  }

  // First the runs at both ends that are unchanged, so that losing one namesake moves no other.
  const shortest = Math.min(before.length, after.length)
  for (const indexOf of [(n: number) => n, (n: number) => -1 - n]) {
    for (let n = 0; n < shortest; n++) {
      const [former, step] = [before.at(indexOf(n))!, after.at(indexOf(n))!]
      if (!isUnchanged(former, step)) break
      take(step, former)
    }
  }
  for (const fits of [isUnchanged, isNamesake]) {
    for (const step of after.filter((it) => !earlier.has(it))) {
      const former = [...free].find((it) => fits(it, step))
      take(step, former)
    }
  }
  return earlier
}

const isNamesake = (a: Step, b: Step): boolean => a.name === b.name
const isUnchanged = (a: Step, b: Step): boolean => isNamesake(a, b) && !changesOf(a, b)[0]

function changesOf(before: Step, after: Step): string[] {
  const only = (a: Step, b: Step): string[] => a.flags.filter((it) => !b.flags.includes(it))
  return [
    ...only(before, after).map((flag) => `is no longer marked ${flag}`),
    ...only(after, before).map((flag) => `is now marked ${flag}`),
    ...(before.priority === after.priority
      ? []
      : [`changed priority from ${before.priority} to ${after.priority}`]),
  ].map((change) => `${mention(before)} ${change}`)
}

const isGuard = ({ flags }: Step): boolean => flags.includes('guard')

/** `guard "admins"`, `after listener "audit"`. A guard is taken to be in `before`. */
function mention(step: Step): string {
  const isImplied = step.phase === 'on' || (step.phase === 'before' && isGuard(step))
  return `${isImplied ? '' : `${step.phase} `}${isGuard(step) ? 'guard' : 'listener'} "${step.name}"`
}
