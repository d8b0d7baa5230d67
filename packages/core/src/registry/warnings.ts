// What a strict verify adds: things that are legal, but almost surely a mistake.
import { isAsyncFunction, phaseOf, phases } from '@hookline/internal'
import type { HookPoint } from '../model/hook-points.ts'
import type { Problem } from '../model/problems.ts'
import type { DispatcherState } from './dispatcher-state.ts'
import { mentionListener, type ListenerEntry } from './listener-entry.ts'
import { namesInPhase, type Names } from './listener-table.ts'

type Finding = Pick<Problem<string>, 'code' | 'message'>

export function findWarnings(state: DispatcherState): Problem<string>[] {
  const findings = [
    ...duplicates(state),
    ...missedGuards(state),
    ...unawaitedListeners(state),
    ...oldNames(state),
    ...[...state.strictChecks].flatMap((check) => [...check()]),
  ]
  const distinct = new Map(findings.map(({ code, message }) => [message, code]))
  return [...distinct].map(([message, code]) => ({ code, message, warning: true }))
}

/** A module that ran twice makes new functions, but registers them on the same line. */
function* duplicates({ table }: DispatcherState): Generator<Finding> {
  for (const name of table.names()) {
    const earlier = new Map<unknown, ListenerEntry[]>()
    for (const entry of table.under(name)) {
      const { fn, member, source, options } = entry
      // One line may register many listeners, as a loop does. Their names or labels then differ.
      const line = source !== 'unknown' && JSON.stringify([source, entry.name, options.labels])
      // Subclasses share the function of an inherited @On method.
      const keys = [!member && fn, line].filter(Boolean)
      const twin = keys
        .flatMap((key) => earlier.get(key) ?? [])
        .find((it) => it.options.target === options.target)
      for (const key of keys) earlier.set(key, [...(earlier.get(key) ?? []), entry])
      if (!twin) continue
      yield {
        code: 'DUPLICATE_LISTENER',
        message: `${mentionListener(entry)} runs twice: it was also registered at ${twin.source}. Register it once, or inside dispatcher.group() if its module is reloaded. If the two differ, give each its own name.`,
      }
    }
  }
}

function* missedGuards({ table, catalog }: DispatcherState): Generator<Finding> {
  const guardsOf = (point: Names): ListenerEntry[] =>
    phases
      .flatMap((phase) => table.matching(namesInPhase(phase, point)))
      .filter(({ options }) => options.guard)

  for (const { member, expected, actual, reason } of catalog.bypasses()) {
    const running = actual ? guardsOf(actual) : []
    for (const guard of guardsOf(expected)) {
      const isTwin = (it: ListenerEntry): boolean =>
        it.fn === guard.fn && phaseOf(it.event) === phaseOf(guard.event)
      if (running.some(isTwin)) continue
      yield {
        code: 'MISSED_GUARD',
        message: `${mentionListener(guard)} is a guard that "${member}" misses: ${reason}`,
      }
    }
  }
}

function* unawaitedListeners({ table, catalog }: DispatcherState): Generator<Finding> {
  const points = catalog.points()
  const nameOf = (point: HookPoint): string => `${point.service}.${point.method}`
  const asyncNames = new Set(points.filter(({ isAsync }) => isAsync).map(nameOf))
  for (const point of points.filter((it) => !asyncNames.has(nameOf(it)))) {
    const entries = (['after', 'error'] as const).flatMap((phase) =>
      table.matching(namesInPhase(phase, point)),
    )
    for (const entry of entries.filter((it) => isAsyncFunction(it.fn) && !it.options.background)) {
      yield {
        code: 'ASYNC_LISTENER',
        message: `${mentionListener(entry)} is async, but "${nameOf(point)}" is not, so it can be awaited only when the method returns a promise. Make the method async (or name it in "async"), or give the listener "background: true".`,
      }
    }
  }
}

function* oldNames({ table, catalog }: DispatcherState): Generator<Finding> {
  for (const point of catalog.points().filter(({ oldMethods }) => oldMethods?.[0])) {
    for (const entry of phases.flatMap((phase) => table.matching(namesInPhase(phase, point)))) {
      if (!entry.oldMethod) continue
      yield {
        code: 'RENAMED_HOOK_POINT',
        message: `${mentionListener(entry)} reaches "${point.service}.${point.method}" only by its old name "${entry.oldMethod}". Give it the new name.`,
      }
    }
  }
}
