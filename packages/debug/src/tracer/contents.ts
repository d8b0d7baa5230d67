// What is inside each kind of object. Built-ins are read by their own prototype's methods, so that
// an override in a subclass does not run.
import { Buffer } from 'node:buffer'
import { types } from 'node:util'
import { classOf, dataOf, isInstance } from './reflection.ts'

/** A property name, an index, or the key of a map. */
export type Key = unknown

export interface Contents {
  /** `instance` may have state that cannot be seen; `atom` is compared by its `state` alone. */
  readonly kind: 'object' | 'instance' | 'array' | 'map' | 'set' | 'atom'
  /** The keys and the values of the first entries, out of `size`. */
  readonly keys: readonly Key[]
  readonly values: readonly unknown[]
  readonly size: number
  readonly state?: unknown
  /** How an atom is shown. */
  readonly label?: string
  /** An atom's `state` covers only its start. */
  readonly isCut?: boolean
}

/** Stands for the value of an accessor. */
export const GETTER = Symbol('getter')

const MAX_BYTES = 4096
const typedArray = Reflect.getPrototypeOf(Uint8Array.prototype) as object
const urlParts = ['origin', 'username', 'password', 'pathname', 'searchParams', 'hash']

export function contentsOf(object: object, width: number): Contents {
  if (types.isProxy(object)) return atom(object, '[Proxy]')
  try {
    if (Array.isArray(object)) return items(object, width)
    const prototype = Reflect.getPrototypeOf(object)
    if (prototype === Object.prototype || !prototype) return fields('object', object, width)
    return builtIn(object, width) ?? fields('instance', object, width)
  } catch {
    // A detached buffer, say, or an object that only borrows a built-in's prototype.
    return atom(object, `[${classOf(object)}]`)
  }
}

/** Whether an object still holds what was read from it. */
export function stillHolds(object: object, { kind, keys, values, size, state }: Contents): boolean {
  // The usual kinds are checked in place, since this runs twice for each step.
  if (kind === 'array') {
    const array = object as unknown[]
    for (let at = 0; at < values.length; at++)
      if (!Object.is(values[at], item(array, at))) return false
    return array.length === size
  }
  if (kind === 'object') {
    const now = Object.keys(object)
    for (let at = 0; at < keys.length; at++) {
      if (keys[at] !== now[at] || !Object.is(values[at], field(object, now[at]!))) return false
    }
    return now.length === size
  }
  const now = contentsOf(object, Math.max(1, keys.length))
  const isSame = (key: Key, at: number): boolean =>
    key === now.keys[at] && Object.is(values[at], now.values[at])
  return now.size === size && Object.is(now.state, state) && keys.every(isSame)
}

function builtIn(object: object, width: number): Contents | undefined {
  if (types.isMap(object)) {
    return pairs(object, width)
  }
  if (types.isSet(object)) {
    const values = first(Set.prototype.values.call(object), width)
    return {
      kind: 'set',
      keys: [...values.keys()],
      values,
      size: Reflect.get(Set.prototype, 'size', object),
    }
  }
  if (types.isDate(object)) {
    const time = Date.prototype.getTime.call(object)
    return atom(time, Number.isNaN(time) ? 'Invalid Date' : new Date(time).toISOString())
  }
  if (types.isRegExp(object)) {
    return atom(object, `/${Reflect.get(RegExp.prototype, 'source', object)}/`)
  }
  if (ArrayBuffer.isView(object) || types.isAnyArrayBuffer(object)) return bytes(object)
  // Tools such as async_hooks keep their own fields on promises.
  if (types.isPromise(object)) return atom(object, '[Promise]')
  if (types.isNativeError(object)) {
    const keys = new Set(['name', 'message', ...Object.keys(object)])
    keys.delete('stack')
    return picked([...keys], (key) => dataOf(object, key), width)
  }
  if (isInstance(object, URL)) {
    return picked(urlParts, (part) => Reflect.get(URL.prototype, part, object), width)
  }
  if (isInstance(object, URLSearchParams)) {
    return joined(URLSearchParams.prototype.entries.call(object), width)
  }
  if (isInstance(object, Headers)) return joined(Headers.prototype.entries.call(object), width)
  return undefined
}

const atom = (state: unknown, label: string): Contents => ({
  kind: 'atom',
  keys: [],
  values: [],
  size: 0,
  state,
  label,
})

// Unlike a property descriptor, this allocates nothing.
const getterOf = Reflect.get(Object.prototype, '__lookupGetter__') as (key: PropertyKey) => unknown

const field = (object: object, key: string): unknown =>
  getterOf.call(object, key) ? GETTER : (object as Record<string, unknown>)[key]

/** The twin of `field`. V8 reads slowly at a place that sees both names and indexes. */
const item = (array: unknown[], index: number): unknown =>
  getterOf.call(array, index) ? GETTER : array[index]

function items(array: unknown[], width: number): Contents {
  const count = Math.min(array.length, width)
  const keys = new Array<number>(count)
  const values = new Array<unknown>(count)
  for (let index = 0; index < count; index++) {
    keys[index] = index
    values[index] = item(array, index)
  }
  return { kind: 'array', keys, values, size: array.length }
}

function fields(kind: Contents['kind'], object: object, width: number): Contents {
  return picked(Object.keys(object), (key) => field(object, key), width, kind)
}

function picked(
  all: string[],
  read: (key: string) => unknown,
  width: number,
  kind: Contents['kind'] = 'instance',
): Contents {
  const keys = all.length > width ? all.slice(0, width) : all
  return { kind, keys, values: keys.map(read), size: all.length }
}

function pairs(map: Map<unknown, unknown>, width: number): Contents {
  return {
    kind: 'map',
    keys: first(Map.prototype.keys.call(map), width),
    values: first(Map.prototype.values.call(map), width),
    size: Reflect.get(Map.prototype, 'size', map),
  }
}

/** Headers and query strings may repeat a name. */
function joined(entries: Iterable<[string, string]>, width: number): Contents {
  const map = new Map<string, string>()
  for (const [name, value] of entries) {
    map.set(name, map.has(name) ? `${map.get(name)}, ${value}` : value)
  }
  return pairs(map, width)
}

function bytes(object: ArrayBufferView | ArrayBufferLike): Contents {
  const view = ArrayBuffer.isView(object) ? object : new DataView(object)
  const prototype = types.isDataView(view) ? DataView.prototype : typedArray
  const [buffer, offset, length] = ['buffer', 'byteOffset', 'byteLength'].map((key): unknown =>
    Reflect.get(prototype, key, view),
  ) as [ArrayBuffer, number, number]
  const start = Buffer.from(buffer, offset, Math.min(length, MAX_BYTES)).toString('latin1')
  const label = `[${classOf(object)} of ${length} bytes]`
  return { ...atom(label + start, label), isCut: length > MAX_BYTES }
}

function first<Item>(all: Iterable<Item>, count: number): Item[] {
  const taken: Item[] = []
  for (const it of all) if (taken.push(it) >= count) break
  return taken
}
