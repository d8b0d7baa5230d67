import { isThenable } from '@hookline/internal'
import type { Exclusions } from './exclusions.ts'
import { unwrap } from './orms.ts'
import type { Key, Place } from './place.ts'
import { andThen, fill, isList, mapList, whenReady } from './sequence.ts'
import { declared, isObject, viewOf, type Source } from './source.ts'

/** An object whose keys are being copied. */
export interface Copying {
  readonly at: Place
  readonly source: Source
  readonly excluded: Exclusions
}

/** A deep copy that JSON can hold, with no excluded key at any level. */
export function copyData(value: unknown, at: Place, key: Key, excluded: Exclusions): unknown {
  if (!isObject(value)) return copyPrimitive(value)
  if (value instanceof Date) return isoOf(value)
  if (isThenable(value)) return whenReady(value, at, key, copyData, excluded)
  const held = unwrap(value)
  if (held !== value) return copyData(held, at, key, excluded)
  return whenReady(viewOf(value, key), at, key, copyView, { source: value, excluded })
}

export function copyPrimitive(value: unknown): unknown {
  if (typeof value === 'string' || typeof value === 'boolean' || value === null) return value
  if (typeof value === 'number') return Number.isFinite(value) ? value : null
  return typeof value === 'bigint' ? String(value) : undefined
}

function copyView(view: unknown, outer: Place, key: Key, of: Omit<Copying, 'at'>): unknown {
  if (!isObject(view)) return copyPrimitive(view)
  if (view instanceof Date) return isoOf(view)
  const { excluded } = of
  const at = outer.enter(key, of.source)
  const data = view instanceof Map ? entriesOf(view, outer, key) : view
  if (isList(data)) return mapList(data, at, copyItem, excluded)
  const keys = Object.keys(data)
  const source = declared(of.source, data, keys, excluded, at)
  const copying = { at, source, excluded }
  return fill({}, source === data ? keys : Object.keys(source), copyKey, copying, excluded)
}

const copyKey = (name: string, { at, source, excluded }: Copying): unknown =>
  copyData(source[name], at, name, excluded)

const copyItem = (item: unknown, at: Place, index: Key, excluded: Exclusions): unknown =>
  andThen(copyData(item, at, index, excluded), orNull)

const isoOf = (date: Date): string | null => (isNaN(date.getTime()) ? null : date.toISOString())

/** Keeps the positions in a list, as JSON does. */
const orNull = (item: unknown): unknown => item ?? null

function entriesOf(map: Map<unknown, unknown>, at: Place, key: Key): Source {
  const entries = Object.create(null) as Source
  for (const [name, value] of map) {
    if (Object(name) === name || typeof name === 'symbol' || String(name) in entries) {
      const cure = 'Use strings as its keys, or make it an array of entries.'
      at.fail('INVALID_VALUE', key, `is a Map whose keys do not make distinct names. ${cure}`)
    }
    entries[String(name)] = value
  }
  return entries
}
