import { isAsyncFunction, isPattern, matches, nearest, phaseOf, phases } from '@hookline/internal'
import type { Problem } from '../model/problems.ts'
import type { DispatcherState } from './dispatcher-state.ts'
import { mentionListener, type ListenerEntry } from './listener-entry.ts'
import { namesIn } from './listener-options.ts'
import { namesInPhase, namesOfEvent, type Names } from './listener-table.ts'
import { describeCycle } from './ordering.ts'

/** The listeners that could never run, or not as asked. Applications refuse to start on these. */
export function findFaults({ table, catalog }: DispatcherState): Problem[] {
  const problems = new Map<string, Problem>()
  const report = (code: Problem['code'], message: string, key = message): void => {
    if (!problems.has(key)) problems.set(key, { code, message })
  }

  /** The names in each entry's `runBefore` and `runAfter` that it has not yet met on an event. */
  const unmetNames = new Map<number, [ListenerEntry, string[]]>()
  const checkOrder = (event: Names): ListenerEntry[] => {
    const entries = table.select(event, (cycle) => {
      const members = [...new Set(cycle.map(({ id }) => id))].sort().join()
      report('ORDER_CYCLE', describeCycle(event.names.at(-1) ?? '', cycle), members)
    })
    const present = new Set(entries.map(({ name }) => name))
    for (const entry of entries) {
      const { runBefore, runAfter } = entry.options
      const wanted = unmetNames.get(entry.id)?.[1] ?? [...namesIn(runBefore), ...namesIn(runAfter)]
      unmetNames.set(entry.id, [entry, wanted.filter((name) => !present.has(name))])
    }
    return entries
  }

  const points = catalog.points()
  const asyncNames = new Set(
    points.flatMap(({ isAsync, names }) => (isAsync ? names.slice(-1) : [])),
  )
  for (const declared of points) {
    const point = declared.names.at(-1) ?? ''
    for (const phase of phases) {
      const entries = checkOrder(namesInPhase(phase, declared))
      // Any method may return a promise, which `after` and `error` would wait for.
      if (asyncNames.has(point) || phase === 'after' || phase === 'error') continue
      if (declared.isStream && phase === 'before') continue
      for (const entry of entries.filter(
        (it) => isAsyncFunction(it.fn) && !it.options.background,
      )) {
        report(
          'ASYNC_LISTENER',
          `${mentionListener(entry)} is async, but "${point}" is not. Make the method async (or name it in "async"), or give the listener "background: true".`,
        )
      }
    }
  }

  const known = new Set(points.flatMap(({ declaredNames }) => declaredNames))
  const covers = (pattern: string): boolean =>
    isPattern(pattern) && pattern.includes('.') && [...known].some((it) => matches(pattern, it))
  for (const name of table.names()) {
    const phase = phaseOf(name)
    const point = name.slice(name.indexOf(':') + 1)
    const unmet = table.under(name).filter((entry) => !unmetNames.has(entry.id))
    if (!phase) checkOrder(namesOfEvent(name))
    // Any other name may be a custom event, unless only its phase is missing or misspelt.
    if (!phase && !known.has(point) && !(name !== point && covers(point))) continue
    // A listener with both the old and the new name of a method runs by one of them only.
    if (phase && (known.has(point) || covers(point))) continue
    for (const entry of unmet) {
      const guess = nearest(point, known)
      const meant = phase ?? nearest(name.slice(0, -point.length) || 'before', phases)
      const cure = guess ? `Did you mean "${meant}:${guess}"?` : 'List its class in "services".'
      report('UNKNOWN_HOOK_POINT', `${mentionListener(entry)} matches no hook point. ${cure}`)
    }
  }

  for (const [entry, names] of unmetNames.values()) {
    for (const name of names) {
      report(
        'UNKNOWN_LISTENER',
        `${mentionListener(entry)} is ordered against "${name}", but no listener of that event has that name. Correct it or drop it.`,
      )
    }
  }

  for (const name of catalog.names()) {
    const sources = catalog.named(name).flatMap((it) => (it.properties ? [it.source] : []))
    if (sources.length < 2) continue
    report(
      'NAME_CLASH',
      `The classes at ${sources.join(' and ')} share the name "${name}". Give each its own: @Hookable("name").`,
    )
  }
  return [...problems.values()]
}
