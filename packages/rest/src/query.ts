import { BadRequest } from './errors.ts'
import { parsePairs } from './pairs.ts'
import { isObject } from './rules.ts'
import type { Settings } from './settings.ts'
import { reservedKey } from './structure.ts'
import type { Query } from './types/resource.ts'

const directions = new Map<unknown, 1 | -1>([
  ['1', 1],
  ['asc', 1],
  ['-1', -1],
  ['desc', -1],
])

export function emptyQuery({ defaultLimit }: Settings): Query {
  return { filter: {}, limit: defaultLimit, skip: 0, sort: {}, select: undefined }
}

export function parseQuery(search: string, settings: Settings): Query {
  const { $limit, $skip, $sort, $select, ...filter } = parsePairs('The query', search, settings)
  return {
    filter,
    limit: count('$limit', $limit, settings.maxLimit) ?? settings.defaultLimit,
    skip: count('$skip', $skip) ?? 0,
    sort: $sort === undefined ? {} : order($sort),
    select: $select === undefined ? undefined : fields('$select', $select),
  }
}

function count(key: string, value: unknown, most = Infinity): number | undefined {
  if (value === undefined) return undefined
  const number = typeof value === 'string' && /^\d+$/.test(value) ? Math.min(+value, most) : NaN
  if (Number.isSafeInteger(number)) return number
  throw new BadRequest(`${key} must be one whole number from 0 to ${Number.MAX_SAFE_INTEGER}.`)
}

/** Takes `a,b`, `a, b` and `[]=a&[]=b`. */
function fields(key: string, value: unknown): string[] {
  const names = [value]
    .flat()
    .flatMap((it) => (typeof it === 'string' ? it.split(',') : ''))
    .map((it) => it.trim())
  if (names.includes('')) throw new BadRequest(`${key} must name fields, as in ${key}=title,year.`)
  if (names.includes('__proto__')) throw reservedKey(key)
  return names
}

/** Takes `[year]=-1&[title]=asc` and `-year,+title`, whose plus arrives as a space unless it is encoded. */
function order(value: unknown): Query['sort'] {
  const entries: [string, unknown][] =
    isObject(value) && !Array.isArray(value)
      ? Object.entries(value)
      : fields('$sort', value).map((it) => [
          it.replace(/^[+-]\s*/, ''),
          it.startsWith('-') ? '-1' : '1',
        ])

  const sort: Query['sort'] = {}
  for (const [field, word] of entries) {
    const direction = directions.get(word)
    if (field === '__proto__') throw reservedKey('$sort')
    if (!field || !direction) {
      throw new BadRequest('$sort must give each field 1, -1, asc or desc, as in $sort[year]=-1.')
    }
    sort[field] = direction
  }
  return sort
}
