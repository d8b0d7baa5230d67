import { dispatcher as defaultDispatcher, type Remover } from '@hookline/core'
import { requirePeer } from '@hookline/internal'
// As a namespace, so that `recordSpans` still loads beside an API that has no `metrics`.
import * as api from '@opentelemetry/api'
import { MetricObserver } from './metric-observer.ts'
import { checkOptionsOf, type MetricOptions } from './options.ts'

/**
 * Records the duration and outcome of each hooked call, custom event and listener, in the
 * OpenTelemetry histograms `hookline.call.duration` and `hookline.listener.duration`.
 *
 * @returns A function that stops the recording.
 *
 * @example
 * ```ts
 * const stop = recordMetrics({ dispatcher, only: ['users.*', 'order.shipped'] })
 * ```
 */
export function recordMetrics(options: MetricOptions = {}): Remover {
  checkOptionsOf('recordMetrics', options)
  if (!(api as Partial<typeof api>).metrics) {
    requirePeer('recordMetrics', '@opentelemetry/api', '1.3.0', '1.2 or older')
  }
  const { dispatcher = defaultDispatcher, meterProvider, only } = options
  // Unlike a tracer, a meter from before the SDK has started stays idle, so each call asks anew.
  const provider = (): api.MeterProvider => meterProvider ?? api.metrics.getMeterProvider()
  return dispatcher.observe(new MetricObserver(provider, only && [...only]))
}
