/** Undoes a registration. Call it, or hold it with `using`. A second call does nothing. */
export interface Remover {
  (): void
  /** The same as calling it. */
  [Symbol.dispose](): void
}

declare global {
  // Spares users the `esnext.disposable` lib.
  interface SymbolConstructor {
    readonly dispose: unique symbol
  }
}

/**
 * Makes one remover out of any number of functions that undo something.
 *
 * @example
 * ```ts
 * const remove = combine(dispatcher.on('error:*', report), () => clearInterval(timer))
 * ```
 */
export function combine(...removers: (() => void)[]): Remover {
  const remove = (): void => {
    for (const remover of removers) remover()
    removers = []
  }
  // Compilers fall back on the registered symbol where the engine has none.
  const dispose = (Symbol as Partial<SymbolConstructor>).dispose ?? Symbol.for('Symbol.dispose')
  return Object.assign(remove, { [dispose]: remove }) as unknown as Remover
}
