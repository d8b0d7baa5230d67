import { prototypesFrom, type AnyFunction } from '@hookline/internal'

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
