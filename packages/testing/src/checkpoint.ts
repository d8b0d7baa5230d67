import type { EventDispatcher, ListenerInfo, Remover } from '@hookline/core'
import { seamsOf } from '@hookline/internal'
import { checkDispatcher } from './check-dispatcher.ts'

/**
 * Returns a function that removes every listener added since. Unlike other removers, it works each
 * time that it is called.
 *
 * @example
 * ```ts
 * afterEach(checkpoint(dispatcher))
 * ```
 */
export function checkpoint(dispatcher: EventDispatcher): Remover {
  checkDispatcher('checkpoint', dispatcher)
  const listeners = (): ListenerInfo[] => Object.values(dispatcher.getListeners()).flat()
  const kept = new Set(listeners().map(({ id }) => id))

  const reset = (): void => {
    const added = listeners().filter(({ id }) => !kept.has(id))
    dispatcher.batch(() => added.forEach((listener) => remove(dispatcher, listener)))
  }
  // Compilers fall back on the registered symbol where the engine has none.
  const dispose = (Symbol as Partial<SymbolConstructor>).dispose ?? Symbol.for('Symbol.dispose')
  return Object.assign(reset, { [dispose]: reset }) as unknown as Remover
}

interface Entry {
  id: number
  registration: { remove(entries: Entry[]): void }
}

/** `off` goes by the function, and so would also take an older listener that shares it. */
function remove(dispatcher: EventDispatcher, { id, event, listener }: ListenerInfo): void {
  if (dispatcher.locked) return dispatcher.off(event, listener)
  const { table } = seamsOf(dispatcher) as unknown as { table: { under(name: string): Entry[] } }
  const entry = table.under(event).find((it) => it.id === id)
  entry?.registration.remove([entry])
}
