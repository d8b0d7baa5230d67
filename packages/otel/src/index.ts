/**
 * OpenTelemetry spans and metrics for calls and listeners.
 *
 * @module
 */

export { recordMetrics } from './record-metrics.ts'
export { recordSpans } from './record-spans.ts'
export type { MetricOptions, SpanOptions } from './options.ts'
