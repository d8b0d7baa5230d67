import type { EventDispatcher } from '@hookline/core'
import type { CallList, Tallies, TracerState, Traces } from '@hookline/debug-protocol'
import { Hono, type Handler, type HonoRequest } from 'hono'
import { refuseCrossSite } from './cross-site.ts'
import { EventStream } from './event-stream.ts'
import { failure } from './error-response.ts'
import { onlyGet } from './listing-routes.ts'
import type { Follower } from '../tracer/history.ts'
import { internalsOf, type Tracer } from '../tracer/tracer.ts'

const CHANGES = ['listenerAdded', 'listenerRemoved', 'serviceAdded'] as const
const COALESCE_MS = 100
const LISTS: readonly CallList[] = ['recent', 'failed', 'slowest', 'running']

/** The recorded and the live calls, relative to the base path. */
export function traceRoutes(dispatcher: EventDispatcher, tracer: Tracer | undefined): Hono {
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
    .get('/stream', ({ req }) => {
      // The router answers HEAD by throwing the body away, which would leave it open.
      const body = req.raw.method === 'HEAD' ? null : follow(dispatcher, tracer, req.raw.signal)
      // The second header keeps nginx from holding events back.
      const headers = { 'Content-Type': 'text/event-stream', 'X-Accel-Buffering': 'no' }
      return new Response(body, { headers })
    })
    .all(onlyGet)
}

function noTracer(): Response {
  const message = 'No calls are recorded. Give createDebugHandler() a tracer from createTracer().'
  return failure(404, 'NO_TRACER', message)
}

function talliesOf(tracer: Tracer): Tallies {
  return { called: tracer.called(), notCalled: tracer.notCalled(), orphaned: tracer.orphaned() }
}

function calls(tracer: Tracer, list: CallList, limit: string | undefined): Response {
  if (limit !== undefined && !/^[1-9]\d*$/.test(limit)) {
    return failure(400, 'INVALID_ARGUMENT', 'The limit must be a whole number of at least 1.')
  }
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

function follow(
  dispatcher: EventDispatcher,
  tracer: Tracer | undefined,
  signal: AbortSignal,
): ReadableStream<Uint8Array> {
  const internals = tracer && internalsOf.get(tracer)
  let pending: ReturnType<typeof setTimeout> | undefined

  const stream = new EventStream(() => {
    clearTimeout(pending)
    for (const change of CHANGES) dispatcher.changes.off(change, onChange)
    internals?.history.followers.delete(follower)
    signal.removeEventListener('abort', onAbort)
  })
  const follower: Follower = {
    call: (call) => stream.send('call', call),
    reset: () => stream.send('reset', {}),
    stop: () => stream.close(),
  }
  const onAbort = (): void => stream.drop()
  const onChange = (): void => {
    pending ??= setTimeout(() => {
      pending = undefined
      stream.send('wiring', {})
    }, COALESCE_MS)
  }

  const { values = false, limit = 0 } = internals?.settings ?? {}
  stream.send('ready', { tracing: internals?.isStopped === false, values, limit })
  for (const change of CHANGES) dispatcher.changes.on(change, onChange)
  internals?.history.followers.add(follower)
  signal.addEventListener('abort', onAbort)
  if (signal.aborted) onAbort()
  return stream.body
}
