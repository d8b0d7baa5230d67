import { HooklineError } from '@hookline/core'
import { createRemoteJWKSet, errors, type JWTVerifyGetKey } from 'jose'

/** An unknown key may be a new one, but no client may make the server ask for each request. */
const SECONDS_BETWEEN_FETCHES = 5

/** The keys that an identity provider publishes. They are fetched when needed, and kept ten minutes. */
export function keySetAt(given: string | URL): JWTVerifyGetKey {
  const url = new URL(given)
  const keyFor = createRemoteJWKSet(url, { cooldownDuration: SECONDS_BETWEEN_FETCHES * 1000 })
  return (header, token) =>
    keyFor(header, token).catch((cause: unknown) => {
      const isTokensFault =
        cause instanceof errors.JWKSNoMatchingKey ||
        cause instanceof errors.JWKSMultipleMatchingKeys
      if (isTokensFault) throw cause
      // A 401 would sign every user out.
      throw new HooklineError(
        'KEY_SET_UNAVAILABLE',
        `The key set at ${url.origin}${url.pathname} cannot be read: ${(cause as Error).message}. Check "jwksUrl" and the identity provider.`,
        { cause },
      )
    })
}
