// Whether a stored item, or a request's result, belongs to the user.
import { HooklineError } from '@hookline/core'
import { NotFound, type RequestContext } from '@hookline/rest'
import { isRecord } from '../records.ts'
import { isSameId, type Id } from './ownership.ts'

/** The owner that an entry holds a request to. */
export interface Claim {
  field: string
  id: Id
  /** Whether the result alone can show whose record the request has reached. */
  restsOnResult: boolean
}

export function checkResult(context: RequestContext, claim: Claim): void {
  const { method, result } = context
  const { field, id, restsOnResult } = claim
  if (result === undefined || result === null) {
    if (restsOnResult && !method && context.responseHeaders.has('location'))
      throw unknownOwner(field)
    return
  }
  const isEnvelope = isRecord(result) && (method === 'find' || (!method && !(field in result)))
  const items = isEnvelope ? result.data : result
  if (!Array.isArray(items)) {
    // What was checked beforehand may answer with a mere receipt, or a file.
    if (restsOnResult || (isRecord(result) && field in result)) checkItem(result, claim)
    return
  }
  const isFine = (item: unknown): boolean =>
    isRecord(item) && field in item ? isSameId(item[field], id) : !restsOnResult
  if (items.every(isFine)) return
  // Dropping those would leave a short page, and a total that counts them.
  throw new HooklineError(
    'OWNER_NOT_FILTERED',
    `A list holds records whose "${field}" is not the user's. Make the service and any cache obey query.filter.${field}, and return that field.`,
  )
}

export function checkItem(item: unknown, { field, id }: Claim): void {
  if (!isRecord(item) || !(field in item)) throw unknownOwner(field)
  // The words for a missing item, so that nobody learns which ids exist.
  if (!isSameId(item[field], id)) throw new NotFound('Nothing has this id.')
}

export const unknownOwner = (field: string): HooklineError =>
  new HooklineError(
    'OWNER_UNKNOWN',
    `No record shows the owner of what was asked for. Return "${field}", declare the endpoint below the "/:id" of a resource that has "get", or correct the wiring.`,
  )
