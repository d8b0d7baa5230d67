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
import type { TracerProvider } from '@opentelemetry/api'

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

const rules: Record<keyof SpanOptions, Rule> = {
  dispatcher: anInstanceOf('an EventDispatcher', EventDispatcher),
  only: listOf(aPointPattern),
  tracerProvider: [
    'an OpenTelemetry TracerProvider',
    (value) => typeof (value as Partial<TracerProvider> | null)?.getTracer === 'function',
  ],
  errorDetails: aBoolean,
}

export function checkSpanOptions(options: SpanOptions): void {
  if (options instanceof EventDispatcher) {
    refuse('recordSpans() takes an object of options: recordSpans({ dispatcher }).')
  }
  checkOptions('recordSpans', options, rules)
}
