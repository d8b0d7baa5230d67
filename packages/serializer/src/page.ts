import { HooklineError } from '@hookline/core'
import { isThenable } from '@hookline/internal'
import { isList } from './sequence.ts'
import { isObject } from './source.ts'

/** A part of a longer list. */
export interface Paginated<Data> {
  /** The records of this part. */
  data: Data
  /** How many records the whole list has. */
  total: number
  /** How many a page has at most. */
  limit: number
  /** How many come before this page. */
  skip: number
}

/** Keeps only the four keys, so that a query may be spread into the page. */
export function checkPage(page: unknown): Paginated<unknown> {
  if (isThenable(page)) refuse('got a promise. Await it first')
  if (!isObject(page) || isList(page)) refuse(isList(page) ? 'got a bare list' : 'got no object')
  if (!isList(page.data)) refuse('got no list of records in "data"')
  const count = (key: string): number => {
    const value = page[key]
    if (Number.isSafeInteger(value) && (value as number) >= 0) return value as number
    refuse(`needs a whole number from 0 in "${key}", of type number`)
  }
  return { data: page.data, total: count('total'), limit: count('limit'), skip: count('skip') }
}

function refuse(problem: string): never {
  throw new HooklineError(
    'INVALID_PAGE',
    `toPaginatedResponse ${problem}. Pass { data, total, limit, skip }, or use toResponse.`,
  )
}
