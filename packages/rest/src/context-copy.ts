// A hook, a handler or `validate` may hand back a copy of the context, such as `{ ...context, data }`.
import { isObject } from './rules.ts'
import type { RequestContext } from './types/context.ts'

export const plainData = ['params', 'id', 'query', 'data', 'user', 'state', 'status']
// Assigning the error cancels a recovery, so it goes ahead of the result.
export const assignable = [...plainData, 'error', 'result', 'handler']

/** Tells a copy from what a function returns by chance, such as a row with an `id`. */
export const isCopy = (context: RequestContext, value: unknown): value is object =>
  isObject(value) &&
  value.verb === context.verb &&
  (value.state === context.state || plainData.every((key) => Object.hasOwn(value, key)))

/** Takes over the changes in a copy. */
export function adopt(context: RequestContext, copy: unknown): RequestContext {
  if (copy === context || !isObject(copy)) return context
  for (const key of assignable) if (Object.hasOwn(copy, key)) Reflect.set(context, key, copy[key])
  return context
}
