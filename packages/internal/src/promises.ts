export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === 'function'

// Tags, not instanceof: test runners and frames have a Promise and an AsyncFunction of their own.
const tagOf = (value: unknown): unknown =>
  (value as Promise<unknown> | undefined)?.[Symbol.toStringTag]

export const isNativePromise = (value: unknown): value is Promise<unknown> =>
  isThenable(value) && tagOf(value) === 'Promise'

export const isAsyncFunction = (value: unknown): boolean => tagOf(value) === 'AsyncFunction'
