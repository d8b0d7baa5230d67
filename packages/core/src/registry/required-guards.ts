import { aPointPattern, aString, listOf, matches, nearest } from '@hookline/internal'
import type { Problem, VerifyOptions } from '../model/problems.ts'
import { checkOptions } from './checks.ts'
import type { DispatcherState } from './dispatcher-state.ts'
import { isConditionalAt, mentionListener, type ListenerEntry } from './listener-entry.ts'
import { namesInPhase, type Names } from './listener-table.ts'

type Requirement = NonNullable<VerifyOptions['require']>[number]

const rules = { points: aPointPattern, guard: aString, except: listOf(aPointPattern) }

export function findMissingGuards(
  { table, catalog }: DispatcherState,
  requirement: Requirement,
): Problem<string>[] {
  checkOptions('a required guard', requirement, rules, ['points', 'guard'])
  const { points, guard, except = [] } = requirement
  // An ancestor's name covers all methods of its subclasses here, also those that it lacks itself.
  const fits = (pattern: string, { names }: Names): boolean =>
    names.some((it) => matches(pattern, it))
  const isRequired = (point: Names): boolean =>
    fits(points, point) && !except.some((it) => fits(it, point))

  const all = catalog.points()
  if (!all.some((it) => fits(points, it))) {
    const guess = nearest(
      points,
      all.flatMap(({ declaredNames }) => declaredNames),
    )
    const message = `The guard "${guard}" is required for "${points}", which matches no hook point. ${guess ? `Did you mean "${guess}"?` : 'List its class in "services".'}`
    return [{ code: 'UNKNOWN_HOOK_POINT', message }]
  }

  const reasons = new Map<string, string>()
  for (const point of all.filter(isRequired)) {
    const name = `${point.service}.${point.method}`
    const named = table.matching(namesInPhase('before', point)).filter((it) => it.name === guard)
    const flaws = named.map((entry) => flawOf(entry, name))
    if (!flaws.every(Boolean)) continue
    reasons.set(
      name,
      flaws[0] ?? `Add one to "before:${name}", or list the hook point in "except".`,
    )
  }
  for (const { member, expected, actual, reason } of catalog.bypasses()) {
    if (!actual && isRequired(expected))
      reasons.set(member, `No listener can run, because ${reason}`)
  }
  return [...reasons].map(([name, reason]) => ({
    code: 'MISSING_GUARD',
    message: `"${name}" has no guard "${guard}" that runs for every call. ${reason}`,
  }))
}

/** Why a listener of the right name does not count, if it does not. */
function flawOf(entry: ListenerEntry, point: string): string | undefined {
  const { guard, once, target } = entry.options
  if (!guard) return `${mentionListener(entry)} lacks "guard: true".`
  const option = once ? 'once' : target ? 'target' : isConditionalAt(entry, point) && 'when'
  return option ? `${mentionListener(entry)} is conditional. Drop its "${option}".` : undefined
}
