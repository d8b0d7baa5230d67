import { MAX_DEPTH } from './storage/parse-json.ts'
import { isPlain } from './records.ts'
import type { Path } from './wiring-error.ts'

/** Copies a value, and reports each part that a JSON file would not give back as it is. */
export function copyJson(root: unknown, fault: (path: Path, message: string) => void): unknown {
  function copy(value: unknown, path: Path, parents: readonly unknown[]): unknown {
    const reason = objection(value, path, parents)
    if (reason) fault(path, reason)
    if (reason || value === null) return null
    if (typeof value !== 'object') return value

    const inner = (item: unknown, key: string | number): unknown =>
      copy(item, [...path, key], [...parents, value])
    if (Array.isArray(value)) return Array.from(value, inner)
    const entries = Object.entries(value).filter(([, item]) => item !== undefined)
    return Object.fromEntries(entries.map(([key, item]) => [key, inner(item, key)]))
  }
  return copy(root, [], [])
}

function objection(value: unknown, path: Path, parents: readonly unknown[]): string | undefined {
  if (path.at(-1) === '__proto__') return 'The key "__proto__" is not allowed. Remove it.'
  if (parents.includes(value)) return 'This contains itself, which JSON cannot store.'
  // The file puts one more level around the wiring.
  if (path.length >= MAX_DEPTH) return `This is nested more than ${MAX_DEPTH} levels deep.`
  if (isJson(value)) return undefined
  return 'JSON cannot store this. Use text, finite numbers, booleans, null, arrays and plain objects.'
}

function isJson(value: unknown): boolean {
  if (typeof value !== 'object') {
    return typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)
  }
  return value === null || Array.isArray(value) || isPlain(value)
}
