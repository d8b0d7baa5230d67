import { HooklineError } from '@hookline/core'
import type { CountsJson, FailedJobJson } from '@hookline/debug-protocol'
import { refuse } from '@hookline/internal'
import { Hono } from 'hono'
import { clip } from '../tracer/clip.ts'
import { refuseCrossSite } from './cross-site.ts'
import { failure } from './error-response.ts'
import { onlyGet } from './listing-routes.ts'

/** What the handler needs of a queue from `hookline/queue`. */
export interface InspectedQueue {
  counts(): Promise<CountsJson[]>
  failed(query: {
    name?: string
  }): Promise<(Omit<FailedJobJson, 'failedAt'> & { failedAt: Date })[]>
  retry(jobId: string): Promise<boolean>
}

const MAX_MESSAGE = 500

/** The jobs of durable listeners, relative to the base path. */
export function queueRoutes(queue: InspectedQueue | undefined): Hono {
  const methods = ['counts', 'failed', 'retry'] as const
  if (queue !== undefined && !methods.every((name) => typeof queue?.[name] === 'function')) {
    refuse(
      'The `queue` option is no queue. Pass what createQueue() gave, once you have awaited it.',
    )
  }

  async function answer(ask: (queue: InspectedQueue) => Promise<Response>): Promise<Response> {
    if (!queue) {
      return failure(404, 'NO_QUEUE', 'Give createDebugHandler() a queue from createQueue().')
    }
    try {
      return await ask(queue)
    } catch (error) {
      if (!(error instanceof HooklineError)) throw error
      // Its message may name hosts and roles.
      const message = `The queue cannot use its database (${error.code}).`
      return failure(503, 'QUEUE_UNAVAILABLE', message)
    }
  }

  return new Hono()
    .get('/queue', () => answer(async (queue) => Response.json(await queue.counts())))
    .all(onlyGet)
    .get('/queue/failed', ({ req }) => answer((queue) => failed(queue, req.query('name'))))
    .all(onlyGet)
    .post('/queue/failed/:id/retry', refuseCrossSite, ({ req }) =>
      answer((queue) => retry(queue, req.param('id'))),
    )
    .all(() => failure(405, 'METHOD_NOT_ALLOWED', 'Use POST to retry a job.', { Allow: 'POST' }))
}

/** Field by field, so that neither payloads nor stacks leave. */
async function failed(queue: InspectedQueue, listener: string | undefined): Promise<Response> {
  const jobs = await queue.failed({ name: listener })
  return Response.json(
    jobs.map(({ id, name, event, attempts, failedAt, error }): FailedJobJson => ({
      id,
      name,
      event,
      attempts,
      failedAt: failedAt.toISOString(),
      error: { name: error.name, message: clip(error.message, MAX_MESSAGE), code: error.code },
    })),
  )
}

async function retry(queue: InspectedQueue, id: string): Promise<Response> {
  if (await queue.retry(id)) return new Response(null, { status: 204 })
  return failure(404, 'NO_FAILED_JOB', 'No failed job has this id. It may have been retried.')
}
