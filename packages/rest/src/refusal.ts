// A guard may refuse with a Response. Error hooks see an error, and the client gets the Response.
import { processWide } from '@hookline/internal'
import { HttpError } from './errors.ts'

const responses = processWide('rest.refusals', () => new WeakMap<Error, Response>())

// The tag finds the Response of another realm, or of a package such as undici.
const isResponse = (value: unknown): value is Response =>
  value instanceof Response || Object.prototype.toString.call(value) === '[object Response]'

/** A success, or what `fetch` gave (only that has a URL), is handed back by accident. */
export function refusalOf(returned: unknown): HttpError | undefined {
  if (!isResponse(returned) || returned.status < 300 || returned.url) return undefined
  // An HttpError cannot have the status of a redirect.
  const status = returned.status < 400 ? 403 : returned.status
  const error = new HttpError(status, 'The request was refused.', { cause: returned })
  // A guard may return one Response every time, and an error hook may read it.
  responses.set(error, returned.clone())
  return error
}

export const responseOf = (error: Error): Response | undefined => responses.get(error)
