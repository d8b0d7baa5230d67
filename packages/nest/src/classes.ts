import { EventDispatcher, HooklineError, isHookable } from '@hookline/core'

export type Class = new (...dependencies: never[]) => object

const isClass = (value: unknown): value is Class => typeof value === 'function' && !!value.prototype

/** Reads no property of the instance, which may be a mock or a proxy that throws on unknown keys. */
export const constructorOf = (instance: unknown): unknown =>
  typeof instance === 'object' && instance && Reflect.getPrototypeOf(instance)?.constructor

export const isHookableClass = (value: unknown): value is Class =>
  isClass(value) && isHookable(value.prototype)

/** A cache, since scoped providers are asked about on every request. */
const answers = new WeakMap<Class, boolean>()

export function isListenerClass(value: unknown): value is Class {
  if (!isClass(value)) return false
  if (!answers.has(value)) answers.set(value, canSubscribe(value))
  return answers.get(value) === true
}

function canSubscribe(type: Class): boolean {
  try {
    new EventDispatcher().subscribe(type, () => ({}))()
    return true
  } catch (error) {
    if (error instanceof HooklineError && error.code === 'NO_LISTENERS') return false
    throw error
  }
}
