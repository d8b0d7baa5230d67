import { dispatcher as defaultDispatcher, type Remover } from '@hookline/core'
import { trace } from '@opentelemetry/api'
import { checkOptionsOf, type SpanOptions } from './options.ts'
import { SpanObserver } from './span-observer.ts'

/**
 * Records an OpenTelemetry span for each hooked call and custom event, under the caller's active
 * span, with a child for each listener that runs. No argument or result is recorded.
 *
 * @returns A function that stops the recording.
 *
 * @example
 * ```ts
 * const stop = recordSpans({ dispatcher, only: ['users.*', 'order.shipped'] })
 * ```
 */
export function recordSpans(options: SpanOptions = {}): Remover {
  checkOptionsOf('recordSpans', options)
  const { dispatcher = defaultDispatcher, tracerProvider = trace, only, errorDetails } = options
  const tracer = tracerProvider.getTracer('hookline')
  return dispatcher.observe(new SpanObserver(tracer, only && [...only], errorDetails ?? false))
}
