import { HooklineError } from './errors.ts'
import { check } from './input.ts'
import type { Entry } from './listener.ts'
import { aPlainName, inPhase, phases, type Phase } from './names.ts'
import { describeCycle, order, type OnCycle } from './ordering.ts'
import { isPattern, matches } from './pattern.ts'

/** The listeners of one hook point, each phase in run order. It goes stale, but never changes. */
export interface Lineup extends Readonly<Record<Phase, readonly Entry[]>> {
  stale: boolean
  /** For a hooked method that has stepped aside, and so cannot ask. */
  onStale?: () => void
}

/** Names built at run time, such as `job.${id}`, must not fill the cache without end. */
const SPARE_EVENTS = 1000

/** Every listener of a dispatcher, and the cache of which ones run for an event. */
export class ListenerTable {
  nextId = 1
  readonly #exact = new Map<string, Set<Entry>>()
  readonly #patterns = new Map<string, Set<Entry>>()
  /** By event name, the lineups that a change to its listeners outdates. */
  readonly #lineups = new Map<string, Map<string, Lineup>>()
  readonly #customEvents = new Map<string, readonly Entry[]>()

  add(entry: Entry): void {
    const rows = this.#rowsFor(entry.event)
    rows.set(entry.event, (rows.get(entry.event) ?? new Set<Entry>()).add(entry))
    this.invalidate(entry.event)
  }

  delete(entry: Entry): boolean {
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
  under(name: string): Entry[] {
    return [...(this.#rowsFor(name).get(name) ?? [])]
  }

  /** The entries for an event that goes by `names` (its own comes last), in no order. */
  matching(names: readonly string[]): Entry[] {
    const patterns = [...this.#patterns.keys()].filter((pattern) =>
      names.some((name) => matches(pattern, name)),
    )
    return [...new Set([...names, ...patterns])].flatMap((name) => this.under(name))
  }

  /** The same in run order. */
  select(names: readonly string[], onCycle?: OnCycle): Entry[] {
    onCycle ??= (cycle) => {
      throw new HooklineError('ORDER_CYCLE', describeCycle(names.at(-1) ?? '', cycle))
    }
    return order(this.matching(names), names, onCycle)
  }

  /** The lineup of a hook point that goes by `names`, such as `base.save` and `users.save`. */
  lineup(names: readonly string[]): Lineup {
    const key = names.join('*')
    const known = this.#lineups.get(`before:${names[0]}`)?.get(key)
    if (known && !known.stale) return known

    const select = (phase: Phase): Entry[] => this.select(inPhase(phase, names))
    const lineup: Lineup = {
      around: select('around'),
      before: select('before'),
      after: select('after'),
      error: select('error'),
      stale: false,
      onStale: undefined,
    }
    for (const name of phases.flatMap((phase) => inPhase(phase, names))) {
      this.#lineups.set(
        name,
        (this.#lineups.get(name) ?? new Map<string, Lineup>()).set(key, lineup),
      )
    }
    return lineup
  }

  /** The entries of a custom event in run order. */
  forEvent(name: string): readonly Entry[] {
    let entries = this.#customEvents.get(name)
    if (!entries) {
      check('The name of a custom event', name, aPlainName)
      if (this.#customEvents.size > this.#exact.size + SPARE_EVENTS) this.#customEvents.clear()
      this.#customEvents.set(name, (entries = this.select([name])))
    }
    return entries
  }

  /** Drops all that was worked out for a name, or for the names that a pattern covers. */
  invalidate(changed: string): void {
    const names = isPattern(changed)
      ? [...this.#lineups.keys(), ...this.#customEvents.keys()].filter((it) => matches(changed, it))
      : [changed]
    for (const name of names) {
      for (const lineup of this.#lineups.get(name)?.values() ?? []) {
        if (!lineup.stale) lineup.onStale?.()
        lineup.stale = true
      }
      this.#lineups.delete(name)
      this.#customEvents.delete(name)
    }
  }

  #rowsFor(name: string): Map<string, Set<Entry>> {
    return isPattern(name) ? this.#patterns : this.#exact
  }
}
