import type { MiddlewareHandler } from 'hono'
import { failure } from './error-response.ts'

/**
 * Goes before every route that writes. A browser adds the cookies that `authorize` trusts to any
 * page's request, so being authorized does not show that the user meant it.
 */
export const refuseCrossSite: MiddlewareHandler = async ({ req }, next) => {
  if (isCrossSite(req.raw)) {
    const message = 'A page of another origin may not change anything here. Use the inspector.'
    return failure(403, 'CROSS_SITE', message)
  }
  // Covers browsers that send neither header: no form can declare JSON.
  if (!/^application\/json\s*(;|$)/i.test(req.header('Content-Type') ?? '')) {
    const message = 'A write needs the header "Content-Type: application/json".'
    return failure(415, 'UNSUPPORTED_MEDIA_TYPE', message)
  }
  return next()
}

function isCrossSite({ headers, url }: Request): boolean {
  const site = headers.get('Sec-Fetch-Site')
  if (site !== null) return site !== 'same-origin'
  // Over plain HTTP browsers send only this. The scheme is left out, as a proxy may have ended TLS.
  const origin = headers.get('Origin')
  return origin !== null && !(URL.canParse(origin) && new URL(origin).host === new URL(url).host)
}
