import { HooklineError } from '@hookline/core'
import { bodyOf, discard, isBytes, refuseCollection, sizeOf, type Bytes } from './byte-results.ts'
import { Context } from './context.ts'
import { BadRequest, Forbidden, HttpError } from './errors.ts'
import { locationOf, withoutResultHeaders } from './headers.ts'
import { responseOf } from './refusal.ts'

/** What `hookline/zod` throws, as far as it matters here. */
interface Invalid {
  part?: string
  issues: { path: PropertyKey[]; message: string }[]
}

/** Takes an error that the client cannot be told of. */
type Report = (error: unknown, context: Context) => void

const JSON_TYPE = 'application/json'
const BODILESS = [204, 205, 304]

/** The error as a client may see it, if it may. A `status` on a stranger's error means nothing. */
export function publicError(error: unknown): HttpError | undefined {
  if (error instanceof HttpError) return error
  if (!(error instanceof HooklineError)) return undefined
  // Their own messages name listeners, files and hook points.
  if (error.code === 'GUARD_REFUSED') return new Forbidden(undefined, { cause: error })
  const { part, issues } = error as HooklineError & Invalid
  if (error.code !== 'VALIDATION_FAILED' || part !== 'args') return undefined
  const details = issues.map(({ path, message }) => ({ path, message }))
  return new BadRequest('The input is invalid.', { details, cause: error })
}

export function resultResponse(context: Context, result: unknown, report: Report): Response {
  const { status } = context
  const { responseHeaders } = Context.exchangeOf(context)
  if (result instanceof Response) {
    const isUnchanged = !responseHeaders && context.verb !== 'HEAD'
    return isUnchanged ? result : copyOf(context, result, merge(result.headers, responseHeaders))
  }
  // It holds the user and the state, which are not for the client.
  if (result === context) {
    throw new HooklineError(
      'INVALID_RESULT',
      'The context is no result. A function assigned to context.handler must return its answer.',
    )
  }
  if (!(Number.isInteger(status) && status >= 200 && status <= 599)) {
    throw new HooklineError(
      'INVALID_STATUS',
      `context.status must be from 200 to 599, not ${status}.`,
    )
  }
  if (isBytes(result, responseHeaders)) return bytes(context, result, report)
  if (result === undefined || BODILESS.includes(status)) {
    return new Response(null, { status: status === 200 ? 204 : status, headers: responseHeaders })
  }
  refuseCollection(result)
  return json(context, result, status, responseHeaders, locationOf(context, result))
}

export function errorResponse(context: Context, error: HttpError): Response {
  const { name, message, status, details } = error
  const headers = withoutResultHeaders(Context.exchangeOf(context).responseHeaders)
  const refusal = responseOf(error)
  if (refusal) return copyOf(context, refusal, merge(headers, refusal.headers))

  for (const [key, value] of Object.entries(error.headers)) headers.set(key, value)
  // RFC 9110 asks for a challenge. Browsers open no dialog for this one.
  if (status === 401 && !headers.has('www-authenticate')) headers.set('www-authenticate', 'Bearer')
  return json(context, { name, message, code: status, details }, status, headers)
}

function json(
  { verb }: Context,
  value: unknown,
  status: number,
  headers?: Headers,
  location?: string,
): Response {
  const text = JSON.stringify(value)
  // A plain object of headers takes the fast path of Node's adapter.
  if (!headers && verb !== 'HEAD') {
    const plain: Record<string, string> = { 'content-type': JSON_TYPE }
    if (location) plain.location = location
    return new Response(text, { status, headers: plain })
  }
  headers ??= new Headers()
  if (!headers.has('content-type')) headers.set('content-type', JSON_TYPE)
  if (location && !headers.has('location')) headers.set('location', location)
  if (verb !== 'HEAD') return new Response(text, { status, headers })
  headers.set('content-length', String(new TextEncoder().encode(text).length))
  return new Response(null, { status, headers })
}

function bytes(context: Context, result: Bytes, report: Report): Response {
  const { verb, status, responseHeaders: headers } = context
  if (!BODILESS.includes(status)) {
    const type = (result instanceof Blob && result.type) || 'application/octet-stream'
    if (!headers.has('content-type')) headers.set('content-type', type)
    const size = sizeOf(result)
    if (size !== undefined) headers.set('content-length', String(size))
    if (verb !== 'HEAD') {
      const body = bodyOf(result, (error) => report(error, context))
      return new Response(body, { status, headers })
    }
  }
  discard(result)
  return new Response(null, { status, headers })
}

function merge(base: Headers, added: Headers | undefined): Headers {
  const headers = new Headers(base)
  for (const [key, value] of added ?? []) {
    if (key === 'set-cookie' || key === 'vary') headers.append(key, value)
    else headers.set(key, value)
  }
  return headers
}

/** A Response is copied to change it, since a redirect's headers are immutable. */
function copyOf({ verb }: Context, response: Response, headers: Headers): Response {
  const { status, statusText, body } = response
  if (verb === 'HEAD') body?.cancel().catch(() => {})
  return new Response(verb === 'HEAD' ? null : body, { status, statusText, headers })
}
