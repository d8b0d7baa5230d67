import { HooklineError } from '@hookline/core'
import { base64url, errors, jwtVerify, type JWTPayload, type JWTVerifyGetKey } from 'jose'
import { z } from 'zod'
import type { Plugin } from '../types/plugin.ts'
import type { BuiltInOptions } from '../types/plugins.ts'
import { accessPlugin, challenge } from './access.ts'
import { keySetAt } from './key-set.ts'

/** RFC 7518 asks for a key as long as the hash. */
const MIN_SECRET_BYTES = 32

/** A provider signs the tokens of all its applications with the same keys. */
function configFor(hasKeySet: boolean) {
  const claim = (title: string, description: string): z.ZodType<string | undefined> =>
    (hasKeySet
      ? z.string('Set this, or the tokens of other applications would be accepted.').min(1)
      : z.string().min(1).optional()
    ).meta({ title, description })
  return z.strictObject({
    issuer: claim('Issuer', 'What "iss" must be.'),
    audience: claim('Audience', 'What "aud" must hold.'),
    requireExpiry: z.boolean().default(true).meta({ title: 'Refuse tokens that never expire' }),
    clockTolerance: z.number().min(0).optional().meta({
      title: 'Clock tolerance',
      description: "By how many seconds the issuer's clock may differ.",
    }),
  })
}

/** The keys are the developer's choice. An operator could name some that anybody can sign with. */
export function authenticate(options: BuiltInOptions): Plugin {
  const { secretVariable = 'HOOKLINE_JWT_SECRET', jwksUrl } = options
  const keySet = jwksUrl ? keySetAt(jwksUrl) : undefined
  const secret = (): Uint8Array => new TextEncoder().encode(process.env[secretVariable])
  const usesSecret = (): boolean => !keySet || !!process.env[secretVariable]
  const secretFault = (): string | undefined =>
    usesSecret() && secret().length < MIN_SECRET_BYTES
      ? `Set the environment variable ${secretVariable} to a random secret of at least ${MIN_SECRET_BYTES} bytes.`
      : undefined
  const keyFor: JWTVerifyGetKey = (header, token) =>
    keySet && header.alg !== 'HS256' ? keySet(header, token) : secret()

  return accessPlugin({
    about: {
      id: 'hookline/authenticate',
      name: 'Authenticate',
      description: 'Sets the user from a bearer JWT. A request without one stays anonymous.',
      config: configFor(!!keySet),
    },
    isOptional: true,
    secretFault,
    async check(context, { requireExpiry, ...expected }) {
      const header = context.headers.get('authorization') ?? ''
      if (!/^bearer(\s|$)/i.test(header)) return
      const fault = secretFault()
      if (fault) throw new HooklineError('MISSING_SECRET', fault)
      const token = header.slice('bearer'.length).trim()
      try {
        await jwtVerify(token, keyFor, {
          ...expected,
          algorithms: [...(usesSecret() ? ['HS256'] : []), ...(keySet ? ['RS256', 'ES256'] : [])],
          requiredClaims: requireExpiry ? ['exp'] : [],
        })
      } catch (error) {
        if (error instanceof HooklineError) throw error
        throw challenge(reasonFor(error), ' error="invalid_token"')
      }
      const claims = exactClaimsOf(token)
      Object.assign(context, { user: { id: claims.sub, ...claims } })
    },
  })
}

/** Keeps a whole number past 2^53 as text, since JSON.parse would round it to someone else's id. */
function exactClaimsOf(token: string): JWTPayload {
  const json = new TextDecoder().decode(base64url.decode(token.split('.')[1] ?? ''))
  const exact = json.replace(/"(?:[^"\\]|\\.)*"|-?\d[\d.e+-]*/gi, (literal) =>
    /^-?\d+$/.test(literal) && !Number.isSafeInteger(Number(literal)) ? `"${literal}"` : literal,
  )
  return JSON.parse(exact) as JWTPayload
}

/** jose checks claims after the signature, so only a genuine token learns which one failed. */
function reasonFor(error: unknown): string {
  if (error instanceof errors.JWTExpired) return 'The token has expired.'
  return error instanceof errors.JWTClaimValidationFailed
    ? `The token's "${error.claim}" claim is missing or not accepted.`
    : 'The token is invalid.'
}
