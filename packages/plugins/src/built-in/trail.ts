// A hook may wrap, rename or copy a result before its fields are removed. A trail finds the
// handler's records again: by identity, or by a hidden value that a copy still holds.
import { isPlain } from '../records.ts'
import {
  entriesOf,
  isObject,
  isOpaque,
  jsonFormOf,
  pathsBelow,
  pathsFromTop,
  without,
  type FieldPath,
  type Fields,
} from './field-paths.ts'

interface Noted {
  readonly paths: readonly FieldPath[]
  /** How many keys lead to it from the top. */
  readonly depth: number
  /** Its fields, before any hook changed them. */
  readonly fields: Fields
}

export class Trail {
  readonly #paths: readonly FieldPath[]
  readonly #method: string | undefined
  /** The records, and the objects and arrays on the way to a hidden field. */
  readonly #noted = new Map<unknown, Noted>()
  /** The objects that these held, with the fields of the plain ones, where a hook may put a record. */
  readonly #members = new Map<unknown, Fields | undefined>()
  readonly #hiddenValues = new Set<unknown>()

  constructor(result: unknown, paths: readonly FieldPath[], method: string | undefined) {
    this.#paths = paths
    this.#method = method
    this.add(result)
  }

  add(result: unknown): void {
    this.#note(result, pathsFromTop(jsonFormOf(result), this.#paths, this.#method))
  }

  /** Copies as much of a result as it takes to leave the hidden fields out of the records in it. */
  follow(given: unknown, done = new Map<unknown, unknown>()): unknown {
    if (!isObject(given) || ArrayBuffer.isView(given)) return given
    if (done.has(given)) return done.get(given)
    done.set(given, given)
    const value = jsonFormOf(given)
    if (!isObject(value) || isOpaque(value)) return given

    const noted = this.#noted.get(given)
    const fields = noted?.fields ?? this.#members.get(given)
    // Only a dotted name leads into a member that is as it was.
    const isUntouched = fields && entriesOf(value).every(([key, it]) => Object.is(fields[key], it))
    // What a record's toJSON makes is new each time, but no hook's work.
    let result = noted && value !== given ? value : this.#followInside(value, fields, done)
    // The items of an array have been followed one by one.
    if (noted) result = Array.isArray(given) ? result : without(result, noted.paths)
    else if (!isUntouched && this.#isCopy(value))
      result = without(result, pathsFromTop(value, this.#paths))
    else if (result === value) result = given
    done.set(given, result)
    return result
  }

  #followInside(value: Fields, fields: Fields | undefined, done: Map<unknown, unknown>): unknown {
    const isAsItWas = (key: string, item: unknown): boolean =>
      this.#noted.has(item)
        ? !Array.isArray(item) && fields?.[key] === item
        : this.#members.has(item) && !this.#members.get(item)
    const entries = entriesOf(value)
    const items = entries.map(([key, item]) =>
      isAsItWas(key, item) ? item : this.follow(item, done),
    )
    if (entries.every(([, item], index) => Object.is(item, items[index]))) return value
    const changed = Object.fromEntries(entries.map(([key], index) => [key, items[index]]))
    return Array.isArray(value) ? Object.assign([...value], changed) : changed
  }

  #isCopy(value: unknown, paths = this.#paths, isTop = true): boolean {
    if (!isObject(value)) return false
    if (Array.isArray(value)) return !isTop && value.some((it) => this.#isCopy(it, paths, false))
    return entriesOf(value).some(([key, item]) => {
      const below = pathsBelow(paths, key)
      if (below.some((it) => it.length === 0)) return this.#hiddenValues.has(markOf(key, item))
      return below.length > 0 && this.#isCopy(jsonFormOf(item), below, false)
    })
  }

  #note(given: unknown, paths: readonly FieldPath[], depth = 0): void {
    const value =
      given instanceof Map || given instanceof Set ? [...given.values()] : jsonFormOf(given)
    if (!isObject(value) || isOpaque(value)) return
    // One user may be a record, and the manager of another. The place nearest the top counts.
    const earlier = this.#noted.get(given)
    if (!earlier || depth < earlier.depth) {
      this.#noted.set(given, { paths, depth, fields: Array.isArray(value) ? {} : { ...value } })
    }
    if (Array.isArray(value)) return value.forEach((item) => this.#note(item, paths, depth))
    for (const [key, item] of entriesOf(value)) {
      const below = pathsBelow(paths, key)
      this.#noteMember(item)
      if (below.some((it) => it.length === 0)) this.#hiddenValues.add(markOf(key, item))
      else if (below.length > 0) this.#note(item, below, depth + 1)
    }
  }

  #noteMember(item: unknown): void {
    if (!isObject(item) || this.#members.has(item)) return
    const isData = (Array.isArray(item) || isPlain(item)) && !('toJSON' in item)
    const fields = isData ? { ...(item as Fields) } : undefined
    this.#members.set(item, fields)
    for (const inner of Object.values(fields ?? {})) this.#noteMember(inner)
  }
}

/** A deep copy has other objects, so all objects under one key count as equal. */
const markOf = (key: string, value: unknown): string =>
  `${key}:${isObject(value) ? 'an object' : String(value)}`
