import type { ListenerOptions } from '../model/listeners.ts'
import { forgetSignal, removeOnAbort } from './abort-signals.ts'
import type { Background } from './background.ts'
import type { ChangeFeed } from './change-feed.ts'
import { describeListener, type Callee, type ListenerEntry } from './listener-entry.ts'
import type { ListenerTable } from './listener-table.ts'

/** The parts of a dispatcher that its listeners need. */
interface Registry {
  readonly table: ListenerTable
  readonly changes: ChangeFeed
  readonly background: Background
}

/** One call of `on`: its entries, one for each name, come and go together. */
export class Registration {
  /** Set once a `once` listener has started, since calls under way still hold its entries. */
  spent = false
  /** The name of the innermost group that it belongs to. */
  group: string | undefined
  readonly registry: Registry
  #entries: ListenerEntry[] = []

  constructor(registry: Registry) {
    this.registry = registry
  }

  add(names: string[], { fn, member }: Callee, source: string, options: ListenerOptions): void {
    const { table } = this.registry
    const name = options.name ?? (fn.name || 'anonymous')
    const isBare = !(member || options.when || options.target || options.once || options.background)
    const entryFor = (event: string): ListenerEntry => {
      const id = table.nextId++
      // With a spread, V8 would keep some fields in a second object, which slows the loop by a tenth.
      return { fn, isBare, id, event, name, source, member, options, registration: this }
    }
    this.#enter(names.map(entryFor))
  }

  get isActive(): boolean {
    return this.#entries.length > 0
  }

  remove(entries: readonly ListenerEntry[] = this.#entries): void {
    const { table, changes } = this.registry
    const removed = entries.filter((entry) => table.delete(entry))
    this.#entries = this.#entries.filter((entry) => !removed.includes(entry))
    const signal = removed[0]?.options.signal
    if (signal && !this.isActive) forgetSignal(signal, this)
    for (const entry of removed) changes.tell('listenerRemoved', () => describeListener(entry))
  }

  /** Removes it, and returns what puts it back in the same place. */
  suspend(): () => void {
    const entries = this.#entries
    this.remove()
    return () => this.#enter(entries)
  }

  #enter(entries: ListenerEntry[]): void {
    const { table, changes } = this.registry
    const signal = entries[0]?.options.signal
    if (signal?.aborted) return
    this.#entries = entries
    if (signal) removeOnAbort(signal, this)
    for (const entry of entries) table.add(entry)
    for (const entry of entries) changes.tell('listenerAdded', () => describeListener(entry))
  }
}
