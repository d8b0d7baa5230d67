import { EventDispatcher } from '@hookline/core'
import {
  aBoolean,
  anInstanceOf,
  aPointPattern,
  checkOptions,
  listOf,
  refuse,
  type Rule,
} from '@hookline/internal'
import type { MeterProvider, TracerProvider } from '@opentelemetry/api'

/** Options of {@link recordSpans}. */
export interface SpanOptions {
  /** The dispatcher to follow. Defaults to the one that `hookline` exports. */
  dispatcher?: EventDispatcher
  /** Names or patterns of the hook points (`users.*`) and custom events to follow. Default: all. */
  only?: readonly string[]
  /** Where spans go. Defaults to OpenTelemetry's global provider. */
  tracerProvider?: TracerProvider
  /** Records the message and stack of errors too, which can quote values. Default: `false`. */
  errorDetails?: boolean
}

/** Options of {@link recordMetrics}. */
export interface MetricOptions {
  /** The dispatcher to follow. Defaults to the one that `hookline` exports. */
  dispatcher?: EventDispatcher
  /** Names or patterns of the hook points (`users.*`) and custom events to follow. Default: all. */
  only?: readonly string[]
  /** Where metrics go. Defaults to OpenTelemetry's global provider. */
  meterProvider?: MeterProvider
}

const aProvider = (type: string, method: string): Rule => [
  `an OpenTelemetry ${type}`,
  (value) => typeof Reflect.get(Object(value) as object, method) === 'function',
]

const shared = {
  dispatcher: anInstanceOf('an EventDispatcher', EventDispatcher),
  only: listOf(aPointPattern),
}

const rules = {
  recordSpans: {
    ...shared,
    tracerProvider: aProvider('TracerProvider', 'getTracer'),
    errorDetails: aBoolean,
  } satisfies Record<keyof SpanOptions, Rule>,
  recordMetrics: {
    ...shared,
    meterProvider: aProvider('MeterProvider', 'getMeter'),
  } satisfies Record<keyof MetricOptions, Rule>,
}

export function checkOptionsOf(caller: keyof typeof rules, options: object): void {
  if (options instanceof EventDispatcher) {
    refuse(`${caller}() takes an object of options: ${caller}({ dispatcher }).`)
  }
  checkOptions(caller, options, rules[caller])
}
