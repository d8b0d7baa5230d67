import type { CallList, Tallies, TracerState, Traces } from '@hookline/debug-protocol'
import { Hono, type Handler, type HonoRequest } from 'hono'
import { isCount, notACount } from './count-parameter.ts'
import { refuseCrossSite } from './cross-site.ts'
import { failure } from './error-response.ts'
import { onlyGet } from './listing-routes.ts'
import { internalsOf, type Tracer } from '../tracer/tracer.ts'

const LISTS: readonly CallList[] = ['recent', 'failed', 'slowest', 'running']

/** The recorded calls and the tracer's switch, relative to the base path. */
export function traceRoutes(tracer: Tracer | undefined): Hono {
  type Answer = (tracer: Tracer, request: HonoRequest) => Response | Promise<Response>
  const traced =
    (answer: Answer): Handler =>
    ({ req }) =>
      tracer ? answer(tracer, req) : noTracer()

  const app = new Hono()
  for (const list of LISTS) {
    app
      .get(
        `/traces/${list}`,
        traced((it, req) => calls(it, list, req.query('limit'))),
      )
      .all(onlyGet)
  }
  return app
    .get(
      '/traces',
      traced((it) => Response.json({ calls: it.calls(), ...talliesOf(it) } satisfies Traces)),
    )
    .all(onlyGet)
    .get(
      '/traces/listeners',
      traced((it) => Response.json(talliesOf(it))),
    )
    .all(onlyGet)
    .get('/tracer', traced(state))
    .put(refuseCrossSite, traced(configure))
    .all(() => failure(405, 'METHOD_NOT_ALLOWED', 'Use GET or PUT.', { Allow: 'GET, HEAD, PUT' }))
}

function noTracer(): Response {
  const message = 'No calls are recorded. Give createDebugHandler() a tracer from createTracer().'
  return failure(404, 'NO_TRACER', message)
}

function talliesOf(tracer: Tracer): Tallies {
  return { called: tracer.called(), notCalled: tracer.notCalled(), orphaned: tracer.orphaned() }
}

function calls(tracer: Tracer, list: CallList, limit: string | undefined): Response {
  if (!isCount(limit)) return notACount('limit')
  return Response.json(internalsOf.get(tracer)!.history.read(list, Number(limit ?? Infinity)))
}

function state(tracer: Tracer): Response {
  const { settings, history } = internalsOf.get(tracer)!
  const counts = Object.fromEntries(LISTS.map((list) => [list, history.count(list)]))
  return Response.json({
    changes: settings.changes,
    versions: history.versions,
    counts,
  } as TracerState)
}

async function configure(tracer: Tracer, request: HonoRequest): Promise<Response> {
  const body = await request.json<{ changes?: unknown } | null>().catch(() => null)
  if (typeof body?.changes !== 'boolean' || Object.keys(body).length > 1) {
    const message = 'The body must be { "changes": true } or { "changes": false }.'
    return failure(400, 'INVALID_ARGUMENT', message)
  }
  tracer.changes = body.changes
  return state(tracer)
}
