import type { EventDispatcher } from '@hookline/core'
import type { Traces } from '@hookline/debug-protocol'
import { Hono } from 'hono'
import { EventStream } from './event-stream.ts'
import { failure } from './error-response.ts'
import { onlyGet } from './listing-routes.ts'
import type { Follower } from '../tracer/history.ts'
import { internalsOf, type Tracer } from '../tracer/tracer.ts'

const CHANGES = ['listenerAdded', 'listenerRemoved', 'serviceAdded'] as const
const COALESCE_MS = 100

/** The recorded and the live calls, relative to the base path. */
export function traceRoutes(dispatcher: EventDispatcher, tracer: Tracer | undefined): Hono {
  return new Hono()
    .get('/traces', () => traces(tracer))
    .all(onlyGet)
    .get('/stream', ({ req }) => {
      // The router answers HEAD by throwing the body away, which would leave it open.
      const body = req.raw.method === 'HEAD' ? null : follow(dispatcher, tracer, req.raw.signal)
      // The second header keeps nginx from holding events back.
      const headers = { 'Content-Type': 'text/event-stream', 'X-Accel-Buffering': 'no' }
      return new Response(body, { headers })
    })
    .all(onlyGet)
}

function traces(tracer: Tracer | undefined): Response {
  if (!tracer) {
    const message = 'No calls are recorded. Give createDebugHandler() a tracer from createTracer().'
    return failure(404, 'NO_TRACER', message)
  }
  return Response.json({
    calls: tracer.calls(),
    called: tracer.called(),
    notCalled: tracer.notCalled(),
    orphaned: tracer.orphaned(),
  } satisfies Traces)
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
