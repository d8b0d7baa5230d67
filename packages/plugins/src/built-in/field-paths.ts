// Results as JSON would send them, and the fields in them.
import { HooklineError } from '@hookline/core'
import { isThenable } from '@hookline/internal'

/** A field's name, split at its dots. */
export type FieldPath = readonly string[]

export type Fields = Record<string, unknown>

export const isObject = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null

/** What is left of the paths that lead through a key, which may be flat, as `author.email` is. */
export function pathsBelow(paths: readonly FieldPath[], key: string): FieldPath[] {
  const parts = key.split('.')
  return paths
    .filter((path) => parts.every((part, depth) => (path[depth] ?? part) === part))
    .map((path) => path.slice(parts.length))
}

/** A copy without these fields. */
export function without(given: unknown, paths: readonly FieldPath[]): unknown {
  const value = jsonFormOf(given)
  if (!isObject(value)) return given
  if (Array.isArray(value)) return value.map((item) => without(item, paths))
  if (isOpaque(value)) throw opaqueResult()
  const kept = entriesOf(value).flatMap(([key, item]) => {
    const below = pathsBelow(paths, key)
    if (below.some((path) => path.length === 0)) return []
    return [[key, below.length > 0 ? without(item, below) : item]]
  })
  return Object.fromEntries(kept)
}

export const jsonFormOf = (value: unknown): unknown =>
  isObject(value) && typeof value.toJSON === 'function' ? value.toJSON() : value

/** In a copy, a model's own `toJSON` could bring a field back. */
export const entriesOf = (value: Fields): [string, unknown][] =>
  Object.entries(value).filter(([key, item]) => key !== 'toJSON' || typeof item !== 'function')

export const isOpaque = (value: object): boolean =>
  value instanceof Response ||
  value instanceof Blob ||
  value instanceof ArrayBuffer ||
  isThenable(value) ||
  (Symbol.iterator in value && !Array.isArray(value)) ||
  Symbol.asyncIterator in value

export const opaqueResult = (): HooklineError =>
  new HooklineError(
    'OPAQUE_RESULT',
    'Fields cannot be removed from a Response, bytes, a stream, an iterator, a Map or a query builder. Return objects and arrays, or narrow the wiring.',
  )

const pageKeys = ['data', 'total', 'limit', 'skip']

/** The paths as seen from the top of a result, which may hold its records in `data`. */
export function pathsFromTop(
  value: unknown,
  paths: readonly FieldPath[],
  method?: string,
): readonly FieldPath[] {
  if (!isObject(value) || !Array.isArray(value.data) || (method && method !== 'find')) return paths
  // A page keeps its own "total", even where each of its items loses one.
  const isPage = method === 'find' || 'total' in value
  const own = paths.filter(([key = '', inner]) => inner ?? !(isPage && pageKeys.includes(key)))
  return [...own, ...paths.map((path) => ['data', ...path])]
}
