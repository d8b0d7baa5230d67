// Reads users' objects without running their code: no getter, and no trap of a proxy.
import { types } from 'node:util'

/** A data property, own or inherited. */
export function dataOf(object: object, key: string): unknown {
  for (let it: object | null = object; it && !types.isProxy(it); it = Reflect.getPrototypeOf(it)) {
    const descriptor = Reflect.getOwnPropertyDescriptor(it, key)
    if (descriptor) return descriptor.value
  }
  return undefined
}

/** `instanceof`, short of asking a proxy for its prototype. */
export function isInstance(object: object, { prototype }: { prototype: object }): boolean {
  for (let it: object | null = object; it && !types.isProxy(it); it = Reflect.getPrototypeOf(it)) {
    if (it === prototype) return true
  }
  return false
}

/** Asks the prototype, since a `constructor` field of the instance could be the user's data. */
export function classOf(object: object): string {
  if (types.isProxy(object)) return 'Proxy'
  const prototype = Reflect.getPrototypeOf(object)
  const type = prototype && dataOf(prototype, 'constructor')
  const name = typeof type === 'function' && dataOf(type, 'name')
  return typeof name === 'string' && name !== '' ? name : 'Object'
}
