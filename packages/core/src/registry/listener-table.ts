import {
  aPlainName,
  HooklineError,
  inPhase,
  isPattern,
  matches,
  phases,
  splitPoint,
  type AnyFunction,
  type Phase,
} from '@hookline/internal'
import type { HookPoint } from '../model/hook-points.ts'
import { check } from './checks.ts'
import type { ListenerEntry } from './listener-entry.ts'
import { describeCycle, order, type OnCycle } from './ordering.ts'

/** The listeners of one hook point, each phase in run order. It goes stale, but never changes. */
export interface ListenersByPhase extends Readonly<Record<Phase, readonly ListenerEntry[]>> {
  stale: boolean
  /** For a hooked method that has stepped aside, and so cannot ask. */
  onStale?: () => void
}

/** The listeners of a custom event in run order. Names with the same listeners share one. */
export interface EventListeners {
  readonly entries: readonly ListenerEntry[]
  /** How often they have run, and what runs them once that is often. */
  calls: number
  sync: AnyFunction | undefined
  async: AnyFunction | undefined
}

/** The names that a hook point or an event answers to, and those of them that patterns can match. */
export type Names = Pick<HookPoint, 'names' | 'declaredNames' | 'oldMethods'>

export const namesInPhase = (phase: Phase, point: Names): Names => ({
  names: inPhase(phase, point.names),
  declaredNames: inPhase(phase, point.declaredNames),
  oldMethods: point.oldMethods,
})

export const namesOfEvent = (name: string): Names => ({ names: [name], declaredNames: [name] })

/** Names built at run time, such as `job.${id}`, must not fill the cache without end. */
const SPARE_EVENTS = 1000

/** Every listener of a dispatcher, and the cache of which ones run for an event. */
export class ListenerTable {
  nextId = 1
  readonly #exact = new Map<string, Set<ListenerEntry>>()
  readonly #patterns = new Map<string, Set<ListenerEntry>>()
  /** By event name, the lists that a change to its listeners outdates. */
  readonly #byPoint = new Map<string, Map<string, ListenersByPhase>>()
  readonly #customEvents = new Map<string, EventListeners>()
  /** By the ids of their entries, so that all names such as `job.${id}` are compiled only once. */
  readonly #sharedByEvents = new Map<string, EventListeners>()

  add(entry: ListenerEntry): void {
    const rows = this.#rowsFor(entry.event)
    rows.set(entry.event, (rows.get(entry.event) ?? new Set<ListenerEntry>()).add(entry))
    this.invalidate(entry.event)
  }

  delete(entry: ListenerEntry): boolean {
    const rows = this.#rowsFor(entry.event)
    const entries = rows.get(entry.event)
    if (!entries?.delete(entry)) return false
    if (entries.size === 0) rows.delete(entry.event)
    this.invalidate(entry.event)
    return true
  }

  /** Every name and pattern that has a listener. */
  names(): string[] {
    return [...this.#exact.keys(), ...this.#patterns.keys()]
  }

  /** The entries registered under exactly this name or pattern. */
  under(name: string): ListenerEntry[] {
    return [...(this.#rowsFor(name).get(name) ?? [])]
  }

  /** The entries for an event, in no order. */
  matching(event: Names): ListenerEntry[] {
    const { names, declaredNames, oldMethods = [] } = event
    if (!oldMethods[0]) return this.#reaching(names, declaredNames)

    const withMethod = (method: string): ListenerEntry[] => {
      const hasIt = (name: string): boolean => splitPoint(name)[1] === method
      return this.#reaching(names.filter(hasIt), declaredNames.filter(hasIt))
    }
    const entries = withMethod(splitPoint(names.at(-1) ?? '')[1])
    for (const oldMethod of oldMethods) {
      const reached = new Set(entries.map(({ registration }) => registration))
      for (const entry of withMethod(oldMethod)) {
        if (!reached.has(entry.registration)) entries.push({ ...entry, oldMethod, isBare: false })
      }
    }
    return entries
  }

  /** The same in run order. */
  select(event: Names, onCycle?: OnCycle): ListenerEntry[] {
    const { names } = event
    onCycle ??= (cycle) => {
      throw new HooklineError('ORDER_CYCLE', describeCycle(names.at(-1) ?? '', cycle))
    }
    return order(this.matching(event), names, onCycle)
  }

  /** The listeners of a hook point that goes by `names`, such as `base.save` and `users.save`. */
  forPoint(point: Names): ListenersByPhase {
    const { names, declaredNames } = point
    const key = [...names, '', ...declaredNames].join('*')
    const known = this.#byPoint.get(`before:${names[0]}`)?.get(key)
    if (known && !known.stale) return known

    const select = (phase: Phase): ListenerEntry[] => this.select(namesInPhase(phase, point))
    const listeners: ListenersByPhase = {
      around: select('around'),
      before: select('before'),
      after: select('after'),
      error: select('error'),
      stale: false,
      onStale: undefined,
    }
    for (const name of phases.flatMap((phase) => inPhase(phase, names))) {
      this.#byPoint.set(
        name,
        (this.#byPoint.get(name) ?? new Map<string, ListenersByPhase>()).set(key, listeners),
      )
    }
    return listeners
  }

  forEvent(name: string): EventListeners {
    return this.#customEvents.get(name) ?? this.#prepareEvent(name)
  }

  /** Drops all that was worked out for a name, or for the names that a pattern covers. */
  invalidate(changed: string): void {
    if (this.#sharedByEvents.size > 0) this.#sharedByEvents.clear()
    const names = isPattern(changed)
      ? [...this.#byPoint.keys(), ...this.#customEvents.keys()].filter((it) => matches(changed, it))
      : [changed]
    for (const name of names) {
      for (const listeners of this.#byPoint.get(name)?.values() ?? []) {
        if (!listeners.stale) listeners.onStale?.()
        listeners.stale = true
      }
      this.#byPoint.delete(name)
      this.#customEvents.delete(name)
    }
  }

  #prepareEvent(name: string): EventListeners {
    check('The name of a custom event', name, aPlainName)
    for (const cache of [this.#customEvents, this.#sharedByEvents]) {
      if (cache.size > this.#exact.size + SPARE_EVENTS) cache.clear()
    }
    const entries = this.select(namesOfEvent(name))
    const key = entries.map(({ id }) => id).join()
    const listeners = this.#sharedByEvents.get(key) ?? {
      entries,
      calls: 0,
      sync: undefined,
      async: undefined,
    }
    this.#sharedByEvents.set(key, listeners)
    this.#customEvents.set(name, listeners)
    return listeners
  }

  #reaching(names: readonly string[], declaredNames: readonly string[]): ListenerEntry[] {
    const patterns = [...this.#patterns.keys()].filter((pattern) =>
      declaredNames.some((name) => reaches(pattern, name)),
    )
    return [...new Set([...names, ...patterns])].flatMap((name) => this.under(name))
  }

  #rowsFor(name: string): Map<string, Set<ListenerEntry>> {
    return isPattern(name) ? this.#patterns : this.#exact
  }
}

/** An around listener must call `next()`, so no pattern may become one by accident. */
const reaches = (pattern: string, event: string): boolean =>
  matches(pattern, event) && (!event.startsWith('around:') || pattern.startsWith('around:'))
