import { HooklineError } from '@hookline/core'
import type { Answer, Source } from '../listings.ts'
import { count, messageOf } from '../text.ts'
import { DEFAULT_BASE_PATH, parseAddress } from './endpoint-address.ts'

export interface UrlOptions {
  url: string
  seconds: number
}

interface Token {
  variable: string
  value: string
}

/** A running application's debug endpoint. */
export function openUrl({ url, seconds }: UrlOptions): Source {
  const { origin, path } = parseAddress(url)
  const token = readToken()
  let base = origin + (path || DEFAULT_BASE_PATH)
  let isFound = path !== ''

  return {
    get name() {
      return base
    },
    async get(route) {
      const answer = await request(base, route, token, seconds)
      isFound ||= answer.status === 200
      if (isFound || answer.status !== 404 || !answer.body.includes('"NOT_FOUND"')) return answer
      // That may be the 404 of a handler with `basePath: '/'`.
      const atRoot = await request(origin, route, token, seconds).catch(() => answer)
      if (atRoot.status !== 200) return answer
      base = origin
      return atRoot
    },
  }
}

function readToken(): Token | undefined {
  for (const variable of ['HOOKLINE_TOKEN', 'DEBUG_TOKEN']) {
    const value = process.env[variable]?.trim()
    if (!value) continue
    // Checked here, since the error of fetch would quote the token.
    if (/^[!-~]+$/.test(value)) return { variable, value }
    throw new HooklineError(
      'INVALID_ARGUMENT',
      `${variable} must hold the token alone: visible ASCII characters, with no spaces.`,
    )
  }
  return undefined
}

async function request(
  base: string,
  route: string,
  token: Token | undefined,
  seconds: number,
): Promise<Answer> {
  const signal = AbortSignal.timeout(Math.ceil(seconds * 1000))
  const unreachable = (cause: unknown): never => {
    const message = signal.aborted
      ? `${base} did not answer in ${count(seconds, 'second')}. Check the address, or raise --timeout.`
      : `Could not reach ${base} (${reasonOf(cause)}). Check the address, and that the application runs.`
    throw new HooklineError('UNREACHABLE', message, { cause })
  }

  const response = await fetch(base + route, {
    headers: {
      Accept: 'application/json',
      ...(token && { Authorization: `Bearer ${token.value}` }),
    },
    redirect: 'manual',
    signal,
  }).catch(unreachable)

  const { status, headers } = response
  const location = headers.get('Location')
  if (status >= 300 && status < 400 && location) {
    throw new HooklineError(
      'REDIRECTED',
      `${base} redirects to ${location.replace(/[?#].*/, '')}. The token follows no redirect: ` +
        'give --url the final address.',
    )
  }
  if (status === 401 || status === 403) {
    const message = token
      ? `${base} refused the token in ${token.variable}. Set it to the debug handler's token.`
      : `${base} wants a token. Set HOOKLINE_TOKEN.`
    throw new HooklineError('NOT_AUTHENTICATED', message)
  }
  return { status, body: await response.text().catch(unreachable) }
}

/** The error of fetch says only "fetch failed". Its cause has a code such as ECONNREFUSED. */
function reasonOf(error: unknown): string {
  const cause = (error as Error).cause ?? error
  return (cause as NodeJS.ErrnoException).code ?? messageOf(cause)
}
