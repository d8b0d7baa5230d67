import type { Host } from './host.ts'
import { describeListener, type Callee, type Entry, type ListenerOptions } from './listener.ts'

/** One call of `on`: its entries, one for each name, come and go together. */
export class Registration {
  /** Set once a `once` listener has started, since calls under way still hold its entries. */
  spent = false
  readonly host: Host
  #entries: Entry[] = []

  constructor(host: Host) {
    this.host = host
  }

  add(names: string[], { fn, member }: Callee, source: string, options: ListenerOptions): void {
    if (options.signal?.aborted) return
    const { table, changes } = this.host
    const name = options.name ?? (fn.name || 'anonymous')
    this.#entries = names.map((event) => {
      return { id: table.nextId++, event, name, source, fn, member, options, registration: this }
    })
    options.signal?.addEventListener('abort', this)
    for (const entry of this.#entries) table.add(entry)
    for (const entry of this.#entries) changes.tell('listenerAdded', () => describeListener(entry))
  }

  get isActive(): boolean {
    return this.#entries.length > 0
  }

  remove(entries: readonly Entry[] = this.#entries): void {
    const { table, changes } = this.host
    const removed = entries.filter((entry) => table.delete(entry))
    this.#entries = this.#entries.filter((entry) => !removed.includes(entry))
    if (!this.isActive) removed[0]?.options.signal?.removeEventListener('abort', this)
    for (const entry of removed) changes.tell('listenerRemoved', () => describeListener(entry))
  }

  /** Makes the registration its own abort listener, which saves a closure for each. */
  handleEvent(): void {
    this.remove()
  }
}
