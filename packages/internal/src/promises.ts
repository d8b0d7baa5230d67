import { prototypesFrom } from './prototypes.ts'

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === 'function'

// Tags, not instanceof: test runners and frames have a Promise and an AsyncFunction of their own.
const tagOf = (value: unknown): unknown =>
  (value as Promise<unknown> | undefined)?.[Symbol.toStringTag]

/** Asks with `in` first, since a result may be a proxy that throws when an unknown key is read. */
export const isNativePromise = (value: unknown): value is Promise<unknown> =>
  typeof value === 'object' && !!value && 'then' in value && tagOf(value) === 'Promise'

/**
 * Whether it is a promise whose `then` is the engine's, so that calling it starts nothing. Any other
 * `then` may be what runs a query, as it is in postgres.js.
 */
export function isEagerPromise(value: unknown): value is Promise<unknown> {
  if (!isNativePromise(value)) return false
  if (value.then === Promise.prototype.then) return true
  const owner = prototypesFrom(value).find((it) => Object.hasOwn(it, 'then'))
  return owner?.constructor?.name === 'Promise'
}

export const isAsyncFunction = (value: unknown): boolean => tagOf(value) === 'AsyncFunction'

export const isAsyncGeneratorFunction = (value: unknown): boolean =>
  tagOf(value) === 'AsyncGeneratorFunction'

/** Keeps a rejection that is told of in another way from ending the process. */
export function ignoreRejection(value: unknown): void {
  if (isEagerPromise(value)) value.catch(() => {})
}
