// How the walk reads the user's objects.
import { ignoreRejection, isThenable } from '@hookline/internal'
import type { Exclusions } from './exclusions.ts'
import { mayBeSlot, unwrap, withLazyRelations, withRelatedRecords } from './orms.ts'
import type { Key, Place } from './place.ts'

export type Source = Record<string, unknown>

export const isObject = (value: unknown): value is Source =>
  typeof value === 'object' && value !== null

/** A wrapper around records has `toJSON`. Testing that first keeps this cheap for all other values. */
export const unwrapped = (value: unknown): unknown =>
  isObject(value) && typeof value.toJSON === 'function' ? unwrap(value) : value

/** A value or a getter's result. Methods and the prototype are not data. */
export function read(source: Source, key: string): unknown {
  if (key === '__proto__' && !Object.hasOwn(source, key)) return undefined
  const value = source[key]
  return typeof value === 'function' ? undefined : unwrapped(value)
}

/** What an object says of itself. An ORM's `toJSON` leaves out its bookkeeping and hidden columns. */
export function viewOf(source: Source, key: Key): unknown {
  if (typeof source.toJSON !== 'function') return source
  const view: unknown = source.toJSON(String(key))
  return isObject(view) ? withRelatedRecords(source, view) : view
}

/** The same view, under the names that its object's class declares. `keys` are the view's own. */
export function declared(
  source: Source,
  view: Source,
  keys: readonly string[],
  excluded: Exclusions,
  at: Place,
): Source {
  for (const key of keys) if (mayBeSlot(key)) return withLazyRelations(source, view, excluded, at)
  return view
}

/** The primitive that a key such as an ObjectId stands for, or nothing if the object is a record. */
export function keyIn(value: Source, key: Key): unknown {
  if (typeof value.toJSON !== 'function') return undefined
  // An ObjectId has an `id` too, which is its bytes.
  if (!('_bsontype' in value) && ('id' in value || 'name' in value)) return undefined
  const view: unknown = value.toJSON(String(key))
  if (isThenable(view)) ignoreRejection(view)
  return isObject(view) ? undefined : view
}
