/** The page is served at the base path, so its own address is right behind any prefix. */
export const base = location.origin + location.pathname.replace(/\/?$/, '/')

/** A request that failed. `status` is 0 if no answer came; `body` is the answer's JSON. */
export class ApiError extends Error {
  readonly status: number
  readonly body: unknown

  constructor(status: number, message: string, body?: unknown) {
    super(message)
    this.status = status
    this.body = body
  }
}

/** The debug endpoint. Paths are relative to its base: `services`, `listeners?event=NAME`. */
export interface Api {
  get<Answer>(path: string): Promise<Answer>
  /** Sends `body` as JSON. An empty answer gives `undefined`. */
  send<Answer>(method: 'POST' | 'PUT' | 'DELETE', path: string, body?: unknown): Promise<Answer>
  /** The successful response itself, for a stream. */
  open(path: string, init?: RequestInit): Promise<Response>
}

/** Cookies go along by themselves. `onUnauthorized` hears of every 401, and `onProcess` of who answers. */
export function createApi(
  token: string,
  onUnauthorized: () => void,
  onProcess: (name: string) => void,
): Api {
  async function open(path: string, init: RequestInit = {}): Promise<Response> {
    const headers = new Headers(init.headers)
    if (token) headers.set('Authorization', `Bearer ${token}`)
    const response = await fetch(base + path, { ...init, headers }).catch(() => {
      throw new ApiError(0, 'The application does not answer. Check that it is running.')
    })
    const process = response.headers.get('Hookline-Process')
    if (process) onProcess(process)
    if (response.ok) return response
    if (response.status === 401) onUnauthorized()
    throw await failureOf(response)
  }

  return {
    open,
    get: async (path) => (await open(path)).json(),
    async send(method, path, body = {}) {
      const headers = { 'Content-Type': 'application/json' }
      const text = await (await open(path, { method, headers, body: JSON.stringify(body) })).text()
      return text ? JSON.parse(text) : undefined
    },
  }
}

async function failureOf(response: Response): Promise<ApiError> {
  // A proxy's error page is no JSON.
  const body: { message?: unknown } | null = await response.json().catch(() => null)
  const message =
    typeof body?.message === 'string' ? body.message : `The server answered ${response.status}.`
  return new ApiError(response.status, message, body)
}
