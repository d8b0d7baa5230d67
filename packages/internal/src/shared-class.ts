import { processWide } from './process-wide.ts'
import { prototypesFrom } from './prototypes.ts'

/**
 * Makes `instanceof type` hold for the instances of the same class in every copy of this version.
 * It is for exported classes, which must stay declarations. A class whose `#private` members are
 * read from outside an instance must come from {@link processWide} itself.
 */
export function shareClass(name: string, type: abstract new (...args: never[]) => object): void {
  const twins = processWide(name, () => new WeakSet<object>()).add(type.prototype as object)
  Object.defineProperty(type, Symbol.hasInstance, {
    value(this: unknown, value: unknown): boolean {
      if (Function.prototype[Symbol.hasInstance].call(this, value)) return true
      // A subclass inherits this method, but not the twins.
      if (this !== type || Object(value) !== value) return false
      return prototypesFrom(Reflect.getPrototypeOf(value as object)).some((it) => twins.has(it))
    },
  })
}
