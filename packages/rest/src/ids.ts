import { NotFound } from './errors.ts'
import type { RequestContext } from './types/context.ts'

export type ParseId = (text: string) => string | number

/**
 * An id that is not exact becomes NaN, so that no hook takes it for its neighbour. A hook may still
 * replace it, as for `/users/me`.
 */
export function idOf(text: string, parseId: ParseId | undefined): string | number {
  if (!parseId) return text
  const id = parseId(text)
  if (typeof id !== 'number') return id
  // Number also takes blanks, hexadecimals and exponents, and rounds. Leading zeros are harmless.
  const isMisread = parseId === Number && String(id) !== text.replace(/^0+(?=\d)/, '')
  return isMisread || Math.abs(id) > Number.MAX_SAFE_INTEGER ? NaN : id
}

export const missingItem = (): NotFound => new NotFound('Nothing has this id.')

export function checkId({ id }: RequestContext): void {
  if (Number.isNaN(id)) throw missingItem()
}
