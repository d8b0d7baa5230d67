import type { AnyEvent, CallWatch, Observer, Watch } from '@hookline/core'
import { withinNothing as within } from '@hookline/internal'
import type { Attributes, Histogram, MeterProvider } from '@opentelemetry/api'
import { phaseOfStep } from './attributes.ts'
import { MetricAttributes, type Planned } from './metric-attributes.ts'
import { safely } from './safely.ts'

type Outcome = Parameters<Watch['end']>[0]
type Histograms = Record<'call' | 'listener', Histogram>

/** In seconds. The SDK's own buckets are made for milliseconds, and would put every call in one. */
const BUCKETS = [
  0.0001, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30,
]

export class MetricObserver implements Observer {
  readonly only: readonly string[] | undefined
  readonly #provider: () => MeterProvider
  readonly #attributes: MetricAttributes
  readonly #histograms = new WeakMap<MeterProvider, Histograms>()

  constructor(provider: () => MeterProvider, only: readonly string[] | undefined) {
    this.only = only
    this.#provider = provider
    this.#attributes = new MetricAttributes(only)
  }

  begin(event: AnyEvent, planned: Planned): CallWatch {
    const ofCall = this.#attributes.ofCall(event, planned)
    const endCall = this.#time('call', event, ofCall)
    let wasRefused = false

    return {
      within,
      end: (outcome) => endCall(outcome, wasRefused && 'error' in outcome),
      step: (listener, stepEvent = event) => {
        // A refusal ends the before phase, so this step belongs to a retry.
        if (!listener || (phaseOfStep(stepEvent) === 'before' && !listener.background)) {
          wasRefused = false
        }
        if (!listener) return undefined
        const ofListener = { ...ofCall, ...this.#attributes.ofListener(stepEvent, listener) }
        const endListener = this.#time('listener', stepEvent, ofListener)
        const end = (outcome: Outcome): void => {
          const refuses = 'value' in outcome && outcome.refused === true
          wasRefused ||= refuses
          endListener(outcome, refuses)
        }
        return { within, end }
      },
    }
  }

  /** Starts a clock, and returns the function that records its time. */
  #time(
    kind: keyof Histograms,
    event: AnyEvent,
    attributes: Attributes,
  ): (outcome: Outcome, isRefusal: boolean) => void {
    const start = performance.now()
    return (outcome, isRefusal) =>
      safely(event, () => {
        const seconds = (performance.now() - start) / 1000
        const ending = this.#ending(outcome, isRefusal)
        this.#currentHistograms()[kind].record(seconds, { ...attributes, ...ending })
      })
  }

  #ending(outcome: Outcome, isRefusal: boolean): Attributes {
    if (isRefusal) return { 'hookline.outcome': 'refused', 'error.type': 'GUARD_REFUSED' }
    if ('value' in outcome) return { 'hookline.outcome': 'returned' }
    return { 'hookline.outcome': 'threw', ...this.#attributes.ofError(outcome.error) }
  }

  #currentHistograms(): Histograms {
    const provider = this.#provider()
    let histograms = this.#histograms.get(provider)
    if (!histograms) this.#histograms.set(provider, (histograms = createHistograms(provider)))
    return histograms
  }
}

function createHistograms(provider: MeterProvider): Histograms {
  const meter = provider.getMeter('hookline')
  const create = (name: string, description: string): Histogram =>
    meter.createHistogram(name, {
      description,
      unit: 's',
      advice: { explicitBucketBoundaries: BUCKETS },
    })
  return {
    call: create('hookline.call.duration', 'Duration of hooked calls and custom events.'),
    listener: create('hookline.listener.duration', 'Duration of listeners.'),
  }
}
