// pg-boss's own spans cover a batch as a whole, which succeeds even where its jobs fail. So each
// attempt gets a span here, in the trace of the call that stored its job.
import type * as OpenTelemetry from '@opentelemetry/api'
import { codeOf } from './database/failure.ts'
import type { Job } from './options.ts'

/** The headers that name a span, as the application's propagator writes them. */
export type TraceParent = Record<string, string>

export interface Tracing {
  /** The active span, if there is one. Baggage is left out, since it may hold personal data. */
  parent(): TraceParent | undefined
  inSpan(listener: string, job: Job, parent: unknown, run: () => Promise<void>): Promise<void>
}

const untraced: Tracing = { parent: () => undefined, inSpan: (_name, _job, _parent, run) => run() }

/** An application that cannot load OpenTelemetry records no spans. */
export const loadTracing = (): Promise<Tracing> =>
  import('@opentelemetry/api').then(tracingWith, () => untraced)

function tracingWith(api: typeof OpenTelemetry): Tracing {
  const { context, propagation, trace, ROOT_CONTEXT, SpanKind, SpanStatusCode } = api

  /** Without one a span records nothing, and still slows a batch. One may be registered at any time. */
  function hasSdk(): boolean {
    const provider: object = trace.getTracerProvider()
    const proxy = provider as Partial<OpenTelemetry.ProxyTracerProvider>
    return !proxy.getDelegateTracer || proxy.getDelegateTracer('hookline') !== undefined
  }

  const inSpan: Tracing['inSpan'] = async (listener, { id, attempt, event }, parent, run) => {
    const outer = parent ? propagation.extract(ROOT_CONTEXT, parent) : context.active()
    const attributes = {
      'messaging.message.id': id,
      'hookline.job.attempt': attempt,
      'hookline.job.event': event,
    }
    const span = trace
      .getTracer('hookline')
      .startSpan(`job ${listener}`, { kind: SpanKind.CONSUMER, attributes }, outer)
    try {
      await context.with(trace.setSpan(outer, span), run)
    } catch (error) {
      // Only the kind of error leaves, since a message can quote the payload.
      const kind = codeOf(error) ?? (error as Error | undefined)?.name
      span.setAttribute('error.type', typeof kind === 'string' ? kind : '_OTHER')
      span.setStatus({ code: SpanStatusCode.ERROR })
      throw error
    } finally {
      span.end()
    }
  }

  return {
    parent() {
      const span = trace.getActiveSpan()
      if (!span) return undefined
      const headers: TraceParent = {}
      propagation.inject(trace.setSpan(ROOT_CONTEXT, span), headers)
      return Object.keys(headers).length > 0 ? headers : undefined
    },

    inSpan: (listener, job, parent, run) =>
      parent || hasSdk() ? inSpan(listener, job, parent, run) : run(),
  }
}
