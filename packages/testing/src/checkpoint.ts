import type { EventDispatcher, Remover } from '@hookline/core'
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
  const ids = (): number[] =>
    Object.values(dispatcher.getListeners()).flatMap((all) => all.map(({ id }) => id))
  const kept = new Set(ids())

  const reset = (): void =>
    seamsOf(dispatcher).removeListeners(new Set(ids().filter((id) => !kept.has(id))))
  // Compilers fall back on the registered symbol where the engine has none.
  const dispose = (Symbol as Partial<SymbolConstructor>).dispose ?? Symbol.for('Symbol.dispose')
  return Object.assign(reset, { [dispose]: reset }) as unknown as Remover
}
