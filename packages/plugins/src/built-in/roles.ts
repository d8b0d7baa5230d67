import type { RequestContext } from '@hookline/rest'
import { isRecord } from '../records.ts'
import { userOf } from './access.ts'

/** The user's field may hold one role or a list of them, or a text that `separator` parts. */
export function hasRole(
  context: RequestContext,
  field: string,
  roles: readonly string[],
  separator?: string,
): boolean {
  const held = [valueAt(userOf(context), field.split('.'))].flat()
  return held
    .filter((it) => typeof it === 'string')
    .flatMap((it) => (separator ? it.split(separator).map((role) => role.trim()) : it))
    .some((it) => roles.includes(it))
}

/** A key may have dots of its own, as `https://example.com/roles` does. The longest one wins. */
function valueAt(value: unknown, parts: readonly string[]): unknown {
  if (parts.length === 0) return value
  if (!isRecord(value)) return undefined
  for (let length = parts.length; length > 0; length--) {
    const found = valueAt(value[parts.slice(0, length).join('.')], parts.slice(length))
    if (found !== undefined) return found
  }
  return undefined
}
