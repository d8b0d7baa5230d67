// What a query could reveal of a field that is removed from the result.
import { BadRequest, type Query } from '@hookline/rest'
import { isObject, type FieldPath } from './field-paths.ts'

export function checkQuery(
  { filter, sort, select = [] }: Query,
  hidden: readonly FieldPath[],
): void {
  // Which records match, and in what order, would spell a hidden value out.
  for (const used of [...pathsIn(filter, []), ...pathsIn(sort, [])]) {
    if (hidden.some((path) => overlap(path, used))) {
      throw new BadRequest(`You may not filter or sort by "${used.join('.')}".`)
    }
  }
  // A service may return the value under a name that is not removed, as for `password as x`.
  for (const name of select) {
    const [source = '', alias] = name.split(/\sas\s/i)
    const names = namesIn(source.trim())
    // The first names may be a schema's and a table's, as in `users.password as x`.
    const readings = names.map((_, start) => names.slice(start)).slice(0, alias ? undefined : 1)
    if (hidden.some((path) => name !== path[0] && readings.some((it) => overlap(path, it)))) {
      throw new BadRequest(`You may not select "${name}".`)
    }
  }
}

/** The fields that a filter tests. */
function pathsIn(value: unknown, path: FieldPath): FieldPath[] {
  const entries = isObject(value) ? Object.entries(value) : []
  if (entries.length === 0) return path.length > 0 ? [path] : []
  return entries.flatMap(([key, item]) => pathsIn(item, [...path, ...namesIn(key)]))
}

/** Leaves out operators such as `$or`, and indexes. */
const namesIn = (key: string): string[] => key.split('.').filter((it) => !/^(\$|\d+$)/.test(it))

/** In any case, as SQL takes column names. */
const overlap = (a: FieldPath, b: FieldPath): boolean =>
  a.slice(0, b.length).every((key, depth) => key.toLowerCase() === b[depth]?.toLowerCase())
