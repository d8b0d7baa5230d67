import { refuse } from '@hookline/internal'

type Check = (request: Request) => boolean | Promise<boolean>

/** Builds the check that a request must pass: the token, `authorize`, or both if both are given. */
export function createAuthorization(token?: string, authorize?: Check): Check {
  if (token === undefined && authorize === undefined) {
    refuse(
      'createDebugHandler() needs a `token` or an `authorize` function, since the endpoint shows ' +
        'how the application is wired. If the token comes from the environment, check that it is set.',
    )
  }
  if (token !== undefined && !(typeof token === 'string' && /^[!-~]+$/.test(token))) {
    refuse(
      'The debug `token` is sent in a header, so it must be a non-empty string of visible ASCII ' +
        'characters, without spaces or line breaks. crypto.randomUUID() makes a good one.',
    )
  }
  if (authorize !== undefined && typeof authorize !== 'function') {
    refuse('The `authorize` option is no function. Pass (request) => boolean, or use `token`.')
  }

  return async (request) => {
    if (token !== undefined && !(await carriesToken(request, token))) return false
    // Only `true` admits: a Response or a message returned as a refusal is truthy too.
    return authorize === undefined || (await authorize(request)) === true
  }
}

async function carriesToken(request: Request, token: string): Promise<boolean> {
  const sent = /^Bearer +(\S+)$/i.exec(request.headers.get('Authorization') ?? '')?.[1]
  return sent !== undefined && equalInConstantTime(sent, token)
}

/** Compares every byte of two digests, so the time taken tells nothing about a partial match. */
async function equalInConstantTime(left: string, right: string): Promise<boolean> {
  const [a, b] = await Promise.all([digest(left), digest(right)])
  return a.reduce((difference, byte, index) => difference | (byte ^ (b[index] ?? 0)), 0) === 0
}

async function digest(text: string): Promise<Uint8Array> {
  return new Uint8Array(await crypto.subtle.digest('SHA-256', new TextEncoder().encode(text)))
}
