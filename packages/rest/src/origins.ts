// Forms and text/plain need no preflight, so any page could write with its visitor's cookies.
import { type Rule } from '@hookline/internal'
import { Context } from './context.ts'
import { Forbidden } from './errors.ts'
import type { ApiOptions } from './types/api.ts'
import type { RequestContext } from './types/context.ts'

const isOrigin = (value: unknown): boolean =>
  typeof value === 'string' && /^[a-z][a-z\d+.-]*:\/\/[^\s/*?#A-Z]+$/.test(value)

export const someOrigins: Rule = [
  'a function, or an array of origins with no path, such as "https://app.example.com"',
  (value) => typeof value === 'function' || (Array.isArray(value) && value.every(isOrigin)),
]

/** Lets an allowed origin read the answer, and refuses a write from any other's page. */
export function checkOrigin(context: Context, origins: ApiOptions['origins']): void {
  const { verb } = context
  const isWrite = verb !== 'GET' && verb !== 'HEAD' && verb !== 'OPTIONS'
  if (origins && admit(context, origins)) return
  if (isWrite && isFromElsewhere(context)) {
    throw new Forbidden('A page of another origin may not write here unless "origins" allows it.')
  }
}

function admit(
  { verb, headers, responseHeaders }: RequestContext,
  origins: NonNullable<ApiOptions['origins']>,
): boolean {
  responseHeaders.append('vary', 'Origin')
  const origin = headers.get('origin')
  if (!origin) return false
  // Strictly true, since the promise of an async function would allow everyone.
  const isAllowed: unknown =
    typeof origins === 'function' ? origins(origin) : origins.includes(origin)
  if (isAllowed !== true) return false

  responseHeaders.set('access-control-allow-origin', origin)
  if (verb === 'OPTIONS') {
    for (const [asked, granted] of [
      ['access-control-request-method', 'access-control-allow-methods'],
      ['access-control-request-headers', 'access-control-allow-headers'],
    ] as const) {
      const value = headers.get(asked)
      if (value) responseHeaders.set(granted, value)
    }
  }
  return true
}

/** Browsers send one of these two headers with every write. Other clients send neither. */
function isFromElsewhere(context: Context): boolean {
  const { headers, url } = Context.exchangeOf(context).request
  const site = headers.get('sec-fetch-site')
  if (site) return site !== 'same-origin' && site !== 'none'
  const origin = headers.get('origin')
  // By host alone: behind a proxy that ends TLS, the scheme differs.
  return !!origin && origin.split('://')[1] !== new URL(url).host
}
