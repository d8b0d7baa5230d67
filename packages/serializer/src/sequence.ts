// The walk is written once. In `serializeAsync` any part of it may give a promise, and in
// `serialize` none does. These few functions are all that has to tell the two apart.
// They hand a `state` on, so that the common paths need no closures: garbage sets off collections,
// and each one during a long call copies the output so far.
import { isThenable } from '@hookline/internal'
import type { Exclusions } from './exclusions.ts'
import type { Serialized } from './hook-types.ts'
import type { Key, Place } from './place.ts'

type List = Iterable<unknown> | AsyncIterable<unknown>
type Convert<State> = (value: unknown, at: Place, key: Key, state: State) => unknown
type Produce<State> = (key: string, state: State) => unknown

export const isList = (value: unknown): value is List =>
  typeof value === 'object' &&
  value !== null &&
  (Symbol.iterator in value || Symbol.asyncIterator in value)

/** Goes on with what a part of the walk gave, at once if that is no promise. */
export function andThen<State = undefined>(
  result: unknown,
  next: (result: unknown, state: State) => unknown,
  state?: State,
): unknown {
  return result instanceof Promise
    ? later(result, next, state as State)
    : next(result, state as State)
}

/** Goes on with a value of the user's, which only `serializeAsync` can wait for. */
export function whenReady<State = undefined>(
  value: unknown,
  at: Place,
  key: Key,
  next: Convert<State>,
  state?: State,
): unknown {
  if (!isThenable(value)) return next(value, at, key, state as State)
  return at.run.isAsync ? later(value, next, at, key, state as State) : refuseAsync(value, at, key)
}

async function later<Rest extends unknown[]>(
  pending: PromiseLike<unknown>,
  next: (value: unknown, ...rest: Rest) => unknown,
  ...rest: Rest
): Promise<unknown> {
  return next(await pending, ...rest)
}

export function refuseAsync(value: object, at: Place, key: Key): never {
  silence(value)
  const what = isThenable(value) ? 'a promise' : 'an async iterable'
  at.fail('ASYNC_VALUE', key, `is ${what}, which serialize cannot wait for. Use serializeAsync.`)
}

/** A call fails with one error. The other promises that it was given must not end the process. */
function silence(value: unknown): void {
  if (value instanceof Promise) value.catch(() => {})
}

/** Converts each item of a list, and any other value as it is. */
export function mapOneOrMany<State>(
  value: unknown,
  at: Place,
  key: Key,
  convert: Convert<State>,
  state: State,
): unknown {
  return isList(value)
    ? mapList(value, at.enter(key), convert, state)
    : convert(value, at, key, state)
}

/** Converts items one after another, and leaves out those that give `undefined`. */
export function mapList<State>(
  items: List,
  place: Place,
  convert: Convert<State>,
  state: State,
): unknown {
  if (Array.isArray(items)) items.forEach(silence)
  if (place.run.isAsync) return mapListAsync(items, place, convert, state)
  if (!(Symbol.iterator in items)) refuseAsync(items, place, 0)
  const list: unknown[] = []
  let index = 0
  for (const item of items) {
    place.visit(index)
    if (isThenable(item)) refuseAsync(item, place, index)
    const output = convert(item, place, index++, state)
    if (output !== undefined) list.push(output)
  }
  // An array that has grown keeps room for 16 more.
  return list.slice()
}

async function mapListAsync<State>(
  items: List,
  place: Place,
  convert: Convert<State>,
  state: State,
): Promise<unknown[]> {
  const list: unknown[] = []
  let index = 0
  for await (const item of items) {
    place.visit(index)
    const output = await convert(isThenable(item) ? await item : item, place, index++, state)
    if (output !== undefined) list.push(output)
  }
  return list
}

/** Adds keys one after another, and leaves out those that give `undefined`. */
export function fill<State extends { readonly at: Place }>(
  output: Serialized,
  keys: readonly string[],
  produce: Produce<State>,
  state: State,
  omitted?: Exclusions,
): unknown {
  if (state.at.run.isAsync) return fillAsync(output, keys, produce, state, omitted)
  for (const key of keys) {
    if (omitted?.has(key, state.at)) continue
    state.at.visit(key)
    put(output, key, produce(key, state))
  }
  return output
}

async function fillAsync<State extends { readonly at: Place }>(
  output: Serialized,
  keys: readonly string[],
  produce: Produce<State>,
  state: State,
  omitted?: Exclusions,
): Promise<Serialized> {
  for (const key of keys) {
    if (omitted?.has(key, state.at)) continue
    state.at.visit(key)
    put(output, key, await produce(key, state))
  }
  return output
}

export function put(output: Serialized, key: string, value: unknown): Serialized {
  if (value === undefined) return output
  if (key !== '__proto__') output[key] = value
  else {
    const descriptor = { value, enumerable: true, writable: true, configurable: true }
    Object.defineProperty(output, key, descriptor)
  }
  return output
}
