import type { EventDispatcher } from '@hookline/core'
import { Hono } from 'hono'
import type { Follower } from '../tracer/history.ts'
import { Ring } from '../tracer/ring.ts'
import type { TraceTree } from '../tracer/trace-tree.ts'
import { internalsOf, type Tracer } from '../tracer/tracer.ts'
import { isCount, notACount } from './count-parameter.ts'
import { EventStream } from './event-stream.ts'
import { onlyGet } from './listing-routes.ts'

const CHANGES = ['listenerAdded', 'listenerRemoved', 'serviceAdded'] as const
const COALESCE_MS = 100
const THIN_MS = 250
/** A loop of promises keeps the timer from firing, so this many waiting calls are sent without it. */
const MOST_WAITING = 1000

/** The live calls and changes of wiring, relative to the base path. */
export function streamRoute(dispatcher: EventDispatcher, tracer: Tracer | undefined): Hono {
  return new Hono()
    .get('/stream', ({ req }) => {
      const latest = req.query('latest')
      if (!isCount(latest)) return notACount('latest')
      // The router answers HEAD by throwing the body away, which would leave it open.
      const isHead = req.raw.method === 'HEAD'
      const body = isHead ? null : follow(dispatcher, tracer, Number(latest ?? 0), req.raw.signal)
      // The second header keeps nginx from holding events back.
      const headers = { 'Content-Type': 'text/event-stream', 'X-Accel-Buffering': 'no' }
      return new Response(body, { headers })
    })
    .all(onlyGet)
}

/** With `latest`, calls wait for a moment and only that many are sent. With 0, all are. */
function follow(
  dispatcher: EventDispatcher,
  tracer: Tracer | undefined,
  latest: number,
  signal: AbortSignal,
): ReadableStream<Uint8Array> {
  const internals = tracer && internalsOf.get(tracer)
  const { values = false, limit = 0 } = internals?.settings ?? {}
  let waiting: Ring<TraceTree> | undefined
  let waitingCount = 0
  let callTimer: ReturnType<typeof setTimeout> | undefined
  let wiringTimer: ReturnType<typeof setTimeout> | undefined

  const stream = new EventStream(() => {
    clearTimeout(callTimer)
    clearTimeout(wiringTimer)
    for (const change of CHANGES) dispatcher.changes.off(change, onChange)
    internals?.history.followers.delete(follower)
    signal.removeEventListener('abort', onAbort)
  })
  /** Goes before any other event, so that the stream keeps its order. */
  const sendWaiting = (): void => {
    clearTimeout(callTimer)
    for (const tree of waiting?.items() ?? []) stream.send('call', tree.current())
    waiting = undefined
    waitingCount = 0
  }
  const follower: Follower = {
    call(tree) {
      // A request gets its status just after its call has ended.
      if (!latest && !waiting && !tree.root.request) return stream.send('call', tree.current())
      if (!waiting) callTimer = setTimeout(sendWaiting, latest ? THIN_MS : 0)
      ;(waiting ??= new Ring(latest ? Math.min(latest, limit) : MOST_WAITING)).add(tree)
      if (!latest && ++waitingCount === MOST_WAITING) sendWaiting()
    },
    reset() {
      sendWaiting()
      stream.send('reset', {})
    },
    stop() {
      sendWaiting()
      stream.close()
    },
  }
  const onAbort = (): void => stream.drop()
  const onChange = (): void => {
    wiringTimer ??= setTimeout(() => {
      wiringTimer = undefined
      sendWaiting()
      stream.send('wiring', {})
    }, COALESCE_MS)
  }

  stream.send('ready', { tracing: internals?.isStopped === false, values, limit })
  for (const change of CHANGES) dispatcher.changes.on(change, onChange)
  internals?.history.followers.add(follower)
  signal.addEventListener('abort', onAbort)
  if (signal.aborted) onAbort()
  return stream.body
}
