import { BadRequest, Forbidden, HttpError, type RequestContext } from '@hookline/rest'
import { isRecord } from '../records.ts'
import { userOf } from './access.ts'
import type { Ownership } from './config-fields.ts'

export type Id = string | number | bigint

/** A number past 2^53 may have been rounded, and so be someone else's id. */
const isId = (value: unknown): value is Id =>
  (typeof value === 'string' && value !== '') ||
  typeof value === 'bigint' ||
  (typeof value === 'number' && Math.abs(value) <= Number.MAX_SAFE_INTEGER)

/** A token holds "7" where a row holds 7. Nothing else is equal: not [7], and not two nulls. */
export const isSameId = (value: unknown, id: Id): boolean =>
  isId(value) && String(value) === String(id)

export function userIdOf(context: RequestContext, { userField, type }: Ownership): Id {
  const id = userOf(context)[userField]
  if (!isId(id)) throw new Forbidden(`Your user's "${userField}" is missing or no exact id.`)
  if (type !== 'number') return type === 'string' ? String(id) : id
  // "07", and a number too long to be exact, would become someone else's id.
  if (isSameId(Number(id), id)) return Number(id)
  throw new Forbidden(`Your user's "${userField}" is no number.`)
}

/** Replaces the body, or each item of an array, and leaves the caller's own objects alone. */
export function rewriteBody(
  context: RequestContext,
  field: string,
  rewrite: (item: Record<string, unknown>) => object,
): void {
  const { data = {} } = context
  if (context.data === undefined && context.request.body) {
    throw new HttpError(415, 'Send JSON or a URL-encoded form.')
  }
  const one = (item: unknown): object => {
    if (!isRecord(item)) throw new BadRequest('Send an object, or an array of objects.')
    // A database may take each of these for a way to write the field.
    const name = field.toLowerCase()
    const alias = Object.keys(item).find(
      (key) => key !== field && (key.startsWith('$') || key.toLowerCase().split('.')[0] === name),
    )
    if (alias) throw new BadRequest(`The body may not hold "${alias}".`)
    return rewrite(item)
  }
  context.data = Array.isArray(data) ? data.map(one) : one(data)
}
