import { prototypesFrom, type AnyFunction } from '@hookline/internal'
import { copyFunctionMetadata } from '../calls/function-metadata.ts'

/** The methods that a prototype has or inherits. Reads descriptors, so that no getter runs. */
export function methodsOf(prototype: object): Map<string, AnyFunction> {
  const members = new Map<string, unknown>()
  for (const owner of prototypesFrom(prototype)) {
    for (const key of Object.getOwnPropertyNames(owner)) {
      if (!members.has(key)) members.set(key, Reflect.getOwnPropertyDescriptor(owner, key)?.value)
    }
  }
  members.forEach((value, key) => {
    if (key === 'constructor' || typeof value !== 'function') members.delete(key)
  })
  return members as Map<string, AnyFunction>
}

/**
 * The body of an inherited method. A hookable subclass has its own copy of each, which would
 * otherwise hide a later patch or stub of the base. `inherited` is what the base has now, and
 * `shortCut` does the same without passing through it.
 */
export function followBase(
  prototype: object,
  method: string,
  inherited: AnyFunction,
  shortCut = inherited,
): AnyFunction {
  const base = Reflect.getPrototypeOf(prototype) as Record<string, AnyFunction>
  return copyFunctionMetadata(function (this: unknown, ...args: unknown[]) {
    const current = base[method] as AnyFunction
    return (current === inherited ? shortCut : current).apply(this, args)
  }, inherited)
}
