import { context, propagation, SpanStatusCode, trace } from '@opentelemetry/api'
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks'
import {
  CompositePropagator,
  W3CBaggagePropagator,
  W3CTraceContextPropagator,
} from '@opentelemetry/core'
import {
  BasicTracerProvider,
  InMemorySpanExporter,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-base'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { createApplication, eventually } from './testing/application.ts'
import { openPostgres } from './testing/databases.ts'

const exporter = new InMemorySpanExporter()
let db: Awaited<ReturnType<typeof openPostgres>>
beforeAll(async () => {
  const propagators = [new W3CTraceContextPropagator(), new W3CBaggagePropagator()]
  context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable())
  propagation.setGlobalPropagator(new CompositePropagator({ propagators }))
  trace.setGlobalTracerProvider(
    new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }),
  )
  db = await openPostgres()
})
afterAll(() => db.close())

test.each([1, 2])(
  'each attempt continues the trace of its call, in a batch of %i',
  async (batch) => {
    const app = await createApplication({ database: db.server.url })
    const active = new Map<unknown, string | undefined>()
    await app.listen({
      batch,
      retries: 0,
      run(user) {
        active.set(user, trace.getActiveSpan()?.spanContext().spanId)
        if (user === 'bad') throw new RangeError('hunter2')
      },
    })
    const baggage = propagation.createBaggage({ password: { value: 'hunter2' } })
    const call = (user: string) =>
      trace
        .getTracer('test')
        .startActiveSpan(user, {}, propagation.setBaggage(context.active(), baggage), (span) =>
          app.create(user).then(() => span.spanContext()),
        )
    const callers = { good: await call('good'), bad: await call('bad') }
    const stored = await db.query('SELECT data, trace_context FROM pgboss.job WHERE name = $1', [
      `hookline/${app.name}`,
    ])
    expect(JSON.stringify(stored.rows)).not.toContain('hunter2')
    await app.queue.start()
    await eventually(app.counts).toMatchObject({ completed: 1, failed: 1 })

    const spanOf = (user: string) =>
      exporter.getFinishedSpans().find((it) => it.spanContext().spanId === active.get(user))
    for (const [user, { traceId, spanId }] of Object.entries(callers))
      expect(spanOf(user)).toMatchObject({
        name: `job ${app.name}`,
        parentSpanContext: { traceId, spanId },
      })
    expect(spanOf('good')?.status).toEqual({ code: SpanStatusCode.UNSET })
    expect(spanOf('bad')?.status).toEqual({ code: SpanStatusCode.ERROR })
    expect(spanOf('bad')?.attributes).toMatchObject({
      'error.type': 'RangeError',
      'hookline.job.attempt': 1,
    })
  },
)

test('a job that was stored outside any trace still has a span', async () => {
  const app = await createApplication({ database: db.server.url })
  await Promise.all([app.listen(), app.queue.start()])
  await app.create('ada')
  await eventually(() => exporter.getFinishedSpans().map(({ name }) => name)).toContain(
    `job ${app.name}`,
  )
})
