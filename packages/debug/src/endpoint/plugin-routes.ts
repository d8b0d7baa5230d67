import { HooklineError, type EventDispatcher } from '@hookline/core'
import type { PluginJson, PluginsJson, WiringJson } from '@hookline/debug-protocol'
import { EDITOR_SEAMS, refuse, type EditorSeams } from '@hookline/internal'
import { Hono } from 'hono'
import { bodyLimit } from 'hono/body-limit'
import { refuseCrossSite } from './cross-site.ts'
import { failure } from './error-response.ts'
import { onlyGet } from './listing-routes.ts'

/** What the handler needs of a registry from `hookline/plugins`. */
export interface InspectedPlugins {
  readonly dispatcher: EventDispatcher
  readonly revision: string
  list(): PluginJson[]
  wiring(): WiringJson
  save(wiring: WiringJson, options: { revision: string }): Promise<string>
  reload(): Promise<string>
  history?(): Promise<{ revision: string; savedAt: Date; wiring: WiringJson }[]>
}

const CONFLICTS = ['WIRING_CONFLICT', 'WIRING_FILE_CHANGED', 'LOCKED']
const FAULTS = ['INVALID_WIRING', 'INVALID_WIRING_FILE', 'NEWER_WIRING_FILE']
const STORAGE_FAILURES = ['WIRING_READ_FAILED', 'WIRING_WRITE_FAILED', 'PLUGINS_CLOSED']

const limitBody = bodyLimit({
  maxSize: 1024 * 1024,
  onError: () => failure(413, 'PAYLOAD_TOO_LARGE', 'Nothing was saved: the body is over 1 MiB.'),
})

/** The plugins and their wiring, relative to the base path. Without `plugins` there are no routes. */
export function pluginRoutes(
  dispatcher: EventDispatcher,
  plugins: InspectedPlugins | undefined,
): Hono {
  if (plugins === undefined) return new Hono()
  const methods = ['list', 'wiring', 'save', 'reload'] as const
  if (!methods.every((name) => typeof plugins?.[name] === 'function')) {
    refuse('The `plugins` option is no registry. Pass what createPlugins() gave, once awaited.')
  }
  if (plugins.dispatcher !== dispatcher) {
    refuse('The `plugins` belong to another dispatcher. Pass the same one to createPlugins().')
  }

  // A registry that the application wrote itself has none of these.
  const seams = Reflect.get(plugins, EDITOR_SEAMS) as EditorSeams | undefined
  const only = (method: string) => (): Response =>
    failure(405, 'METHOD_NOT_ALLOWED', `Use ${method} on this route.`, { Allow: method })
  return new Hono()
    .get('/plugins', () => stateOf(plugins))
    .all(onlyGet)
    .put('/plugins/wiring', refuseCrossSite, limitBody, async ({ req }) =>
      save(plugins, await req.json().catch(() => undefined)),
    )
    .all(only('PUT'))
    .post('/plugins/reload', refuseCrossSite, () =>
      plugins.reload().then(() => stateOf(plugins), refusal),
    )
    .all(only('POST'))
    .get('/plugins/history', () => answer(plugins.history?.() ?? []))
    .all(onlyGet)
    .get('/plugins/processes', () => answer(seams?.rollout() ?? null))
    .all(onlyGet)
    .post('/plugins/warnings', refuseCrossSite, limitBody, async ({ req }) => {
      const { wiring } = ((await req.json().catch(() => null)) ?? {}) as Partial<PluginsJson>
      if (wiring === undefined) return failure(400, 'INVALID_BODY', 'Send the JSON { wiring }.')
      return answer(seams?.warnings(wiring) ?? [])
    })
    .all(only('POST'))
}

const answer = (pending: unknown): Promise<Response> =>
  Promise.resolve(pending).then((body) => Response.json(body), refusal)

function stateOf(plugins: InspectedPlugins): Response {
  const { revision } = plugins
  const state: PluginsJson = { plugins: plugins.list(), wiring: plugins.wiring(), revision }
  return Response.json(state)
}

async function save(plugins: InspectedPlugins, body: unknown): Promise<Response> {
  const { wiring, revision, ...rest } = (body ?? {}) as Partial<PluginsJson>
  if (wiring === undefined || typeof revision !== 'string' || Object.keys(rest).length > 0) {
    const message = 'Send the JSON { wiring, revision }, with the revision that GET /plugins gave.'
    return failure(400, 'INVALID_BODY', message)
  }
  return plugins.save(wiring, { revision }).then(() => stateOf(plugins), refusal)
}

function refusal(error: unknown): Response {
  if (!(error instanceof HooklineError)) throw error
  const { code, message, issues } = error as HooklineError & { issues?: unknown }
  if (FAULTS.includes(code)) return Response.json({ code, message, issues }, { status: 422 })
  if (CONFLICTS.includes(code)) return failure(409, code, message)
  if (STORAGE_FAILURES.includes(code)) return failure(503, code, message)
  throw error
}
