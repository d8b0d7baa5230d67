// The headers of an answer that Hookline adds or removes by itself.
import { Context } from './context.ts'
import { isObject } from './rules.ts'

const DESCRIBES_RESULT =
  /^(content-(?!security)|etag|last-modified|location|expires|(.+-)?cache-control|surrogate-control)/

/** A copy for an answer that takes the place of the result. What forbids caching still holds. */
export function withoutResultHeaders(given: Headers | undefined): Headers {
  const headers = new Headers(given)
  for (const [key, value] of given ?? []) {
    if (!DESCRIBES_RESULT.test(key)) continue
    const bans = key.endsWith('-control') && value.match(/\b(no-store|no-cache|private)\b/gi)
    if (bans) headers.set(key, bans.join(', '))
    else headers.delete(key)
  }
  return headers
}

/** The path of the item that a `create` has made, if the resource serves it. */
export function locationOf(context: Context, result: unknown): string | undefined {
  const { action, rawPath } = Context.exchangeOf(context)
  if (!action?.isLocatable || context.status !== 201 || !isObject(result)) return undefined
  // Node 20 gives each result such as `{ ...row, by }` a shape of its own. `result.id` would miss
  // V8's cache every time, which is slower than using no cache.
  const segment = segmentFor(Reflect.get(result, 'id'))
  return segment && `${rawPath}${rawPath.endsWith('/') ? '' : '/'}${segment}`
}

function segmentFor(id: unknown): string | undefined {
  if (typeof id === 'bigint' || Number.isSafeInteger(id)) return String(id)
  // A URL would resolve dots, and cannot hold half of a surrogate pair.
  const isText = typeof id === 'string' && !/^\.{0,2}$|\p{Surrogate}/u.test(id)
  return isText || typeof id === 'number' ? encodeURIComponent(id) : undefined
}

const EXPOSE = 'access-control-expose-headers'
/** Those that a page may always read, never read, or has no use for. */
const NEEDS_NO_EXPOSING =
  /^(access-control-.*|cache-control|content-(language|length|type)|expires|last-modified|pragma|set-cookie|vary)$/

/** Lets the page of an allowed origin read the headers, unless a hook has chosen which. */
export function exposeHeaders(response: Response): Response {
  const { headers } = response
  if (!headers.has('access-control-allow-origin') || headers.has(EXPOSE)) return response
  const names = [...headers.keys()].filter((it) => !NEEDS_NO_EXPOSING.test(it))
  if (names.length > 0) headers.set(EXPOSE, names.join(', '))
  return response
}
