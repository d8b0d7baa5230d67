import type { AnyEvent, CallWatch, ListenerInfo, Observer, Watch } from '@hookline/core'
import { context, trace, type Context, type Span, type Tracer } from '@opentelemetry/api'
import {
  callAttributes,
  listenerAttributes,
  markFailed,
  phaseOfStep,
  recordError,
} from './attributes.ts'
import { safely } from './safely.ts'

type Outcome = Parameters<Watch['end']>[0]

const unwatched: CallWatch = { within: (work) => work(), step: () => undefined, end() {} }

export class SpanObserver implements Observer {
  readonly only: readonly string[] | undefined
  readonly #tracer: Tracer
  readonly #errorDetails: boolean

  constructor(tracer: Tracer, only: readonly string[] | undefined, errorDetails: boolean) {
    this.#tracer = tracer
    this.only = only
    this.#errorDetails = errorDetails
  }

  begin(event: AnyEvent): CallWatch {
    const name = 'phase' in event ? `${event.service}.${event.method}` : event.name
    const call = safely(event, () =>
      this.#tracer.startSpan(name, { attributes: callAttributes(event) }),
    )
    if (!call) return unwatched
    let around: Span | undefined

    const step = (listener?: ListenerInfo, stepEvent = event): Watch | undefined => {
      if (!listener) {
        // The body's spans are the call's, unless an around listener made a span of its own active.
        if (!around || trace.getActiveSpan() !== around) return undefined
        return { within: (work) => context.with(under(call), work), end() {} }
      }
      const phase = phaseOfStep(stepEvent)
      const span = safely(stepEvent, () => {
        const attributes = listenerAttributes(stepEvent, listener)
        return this.#tracer.startSpan(`${phase} ${listener.name}`, { attributes }, under(call))
      })
      if (phase === 'around') around = span
      return span && this.#watch(stepEvent, span)
    }
    // A call that is not sampled has no sampled children, so none are made.
    return { ...this.#watch(event, call), step: call.isRecording() ? step : unwatched.step }
  }

  #watch(event: AnyEvent, span: Span): Watch {
    const mark = (outcome: Outcome): void => {
      if ('error' in outcome) recordError(span, outcome.error, this.#errorDetails)
      else if (outcome.refused) markFailed(span, 'GUARD_REFUSED')
    }
    return {
      within: (work) => context.with(under(span), work),
      end(outcome) {
        safely(event, () => mark(outcome))
        safely(event, () => span.end())
      },
    }
  }
}

/** Keeps the rest of the active context, such as baggage. */
const under = (span: Span): Context => trace.setSpan(context.active(), span)
