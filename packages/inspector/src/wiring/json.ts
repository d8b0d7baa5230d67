/** The keys that lead to a value. */
export type Path = readonly (string | number)[]

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

/** A setting may be called `constructor`, so only own keys count. */
export const valueAt = (holder: unknown, key: string | number): unknown =>
  typeof holder === 'object' && holder !== null && Object.hasOwn(holder, key)
    ? Reflect.get(holder, key)
    : undefined

export const keysOf = (...values: unknown[]): string[] => [
  ...new Set(values.filter(isRecord).flatMap(Object.keys)),
]

/** Equal as JSON, in any order of keys. */
export function same(a: unknown, b: unknown): boolean {
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && a.every((item, index) => same(item, b[index]))
  }
  if (!isRecord(a) || !isRecord(b)) return a === b
  return keysOf(a, b).every((key) => same(valueAt(a, key), valueAt(b, key)))
}

export const startsWith = (path: Path, start: Path): boolean =>
  start.every((key, depth) => key === path[depth])

/** A copy with `value` at `path`, and all else as it was. `undefined` removes the key. */
export function withValue(holder: unknown, [key, ...rest]: Path, value: unknown): unknown {
  if (key === undefined) return value
  const inner = withValue(valueAt(holder, key), rest, value)
  if (Array.isArray(holder)) return holder.with(Number(key), inner)
  const copy = { ...(isRecord(holder) && holder), [key]: inner }
  if (inner === undefined) delete copy[key]
  return copy
}

// Text that does not parse stands in the draft in place of its value, so it is kept like any edit.
const UNPARSED = '\0unparsed'

export const unparsed = (text: string, fault: string): unknown => ({ [UNPARSED]: { text, fault } })

export const unparsedOf = (value: unknown): { text: string; fault: string } | undefined =>
  valueAt(value, UNPARSED) as ReturnType<typeof unparsedOf>

/** Where a value holds text that does not parse. */
export function unparsedIn(value: unknown, path: Path = []): { path: Path; message: string }[] {
  const message = unparsedOf(value)?.fault
  if (message) return [{ path, message }]
  if (Array.isArray(value)) return value.flatMap((it, index) => unparsedIn(it, [...path, index]))
  return keysOf(value).flatMap((key) => unparsedIn(valueAt(value, key), [...path, key]))
}
