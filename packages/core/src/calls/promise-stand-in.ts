// When `after` and `error` wait for a synchronous method's promise, the caller gets another promise
// in its place. That one must start no work that the first would not, and have all its members.
import {
  HooklineError,
  ignoreRejection,
  isEagerPromise,
  isThenable,
  prototypesFrom,
} from '@hookline/internal'
import { mentionListener, type ListenerEntry } from '../registry/listener-entry.ts'
import { bodies } from './original-functions.ts'

const THEN_METHODS = ['then', 'catch', 'finally'] as const

/** Whether calling its `then` is the same as awaiting it. */
export const isPlainPromise = (value: unknown): value is Promise<unknown> =>
  value instanceof Promise && value.constructor === Promise && value.then === Promise.prototype.then

/** Asks a promise for its value, which runs a lazy one. If its class is hooked, that emits nothing. */
export function toPlainPromise(promise: Promise<unknown>): Promise<unknown> {
  if (Reflect.getPrototypeOf(promise) === Promise.prototype) return promise
  const then = bodies.get(promise.then) ?? promise.then
  return new Promise((resolve, reject) => void then.call(promise, resolve, reject))
}

/** `finish` awaits `promise` and runs the listeners, of which `guard` must not be passed by. */
export function standInFor(
  promise: Promise<unknown>,
  finish: () => Promise<unknown>,
  guard: ListenerEntry | undefined,
): Promise<unknown> {
  let isBypassed = false
  const standIn = isEagerPromise(promise) ? finish() : whenAsked(promise, finish, () => isBypassed)

  /** A member such as `cursor()` or `json()` is a second way to the result. */
  const handOn = (key: PropertyKey, value: unknown): unknown => {
    if (value === promise) return standIn
    if (!(isThenable(value) || Symbol.asyncIterator in Object(value))) return value
    // The caller hears of a failure that way, and so has not ignored it.
    isBypassed = true
    ignoreRejection(standIn)
    if (!guard) return value
    ignoreRejection(value)
    throw new HooklineError(
      'UNGUARDED_RESULT',
      `${mentionListener(guard)} is a guard, and would not see what "${String(key)}" of the returned promise gives. Await the promise itself, or use "${String(key)}" inside the method.`,
    )
  }

  // Each member runs on the original, which alone has its private fields.
  const forward = (key: PropertyKey): unknown => {
    const value: unknown = Reflect.get(promise, key)
    if (typeof value !== 'function') return handOn(key, value)
    return (...args: unknown[]) => handOn(key, Reflect.apply(value, promise, args))
  }
  for (const owner of prototypesFrom(promise)) {
    if (Object.hasOwn(owner, 'constructor') && owner.constructor.name === 'Promise') break
    for (const key of Reflect.ownKeys(owner)) {
      if (Object.hasOwn(standIn, key) || ['constructor', ...THEN_METHODS].includes(key as string))
        continue
      Reflect.defineProperty(standIn, key, {
        get: () => forward(key),
        set: (value) => void Reflect.set(promise, key, value),
        enumerable: Object.prototype.propertyIsEnumerable.call(promise, key),
        configurable: true,
      })
    }
  }
  return Object.setPrototypeOf(standIn, Reflect.getPrototypeOf(promise)) as Promise<unknown>
}

/** A promise that calls `finish` once somebody awaits it, or once `promise` has run anyway. */
function whenAsked(
  promise: Promise<unknown>,
  finish: () => Promise<unknown>,
  isBypassed: () => boolean,
): Promise<unknown> {
  let finished: Promise<unknown> | undefined
  let settle: (outcome: Promise<unknown>) => void
  const standIn = new Promise((resolve) => (settle = resolve))
  ignoreRejection(standIn)
  const start = (): Promise<unknown> => {
    if (finished) return finished
    const outcome = finish()
    settle(outcome)
    // This branch has only the caller's handlers, so a rejection that it ignores stays loud.
    return (finished = outcome.then())
  }
  for (const key of THEN_METHODS) {
    const value = (...handlers: never[]): unknown => Reflect.apply(start()[key], finished, handlers)
    Reflect.defineProperty(standIn, key, { value, writable: true, configurable: true })
  }

  try {
    // The engine's own `then` starts nothing. An empty value proves nothing either, because a
    // class that keeps its value elsewhere resolves itself with one when it is made.
    const onEnd = (): void => (isBypassed() ? ignoreRejection(start()) : void start())
    // `await` never calls the `then` of a promise that has no class of its own.
    const isPlain = promise.constructor === Promise
    void Promise.prototype.then.call(
      promise,
      (value) => (value != null || isPlain) && onEnd(),
      onEnd,
    )
  } catch {
    // It is no real promise, or its constructor takes no executor. Only its own `then` can tell.
  }
  return standIn
}
