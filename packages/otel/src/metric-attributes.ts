// Each set of attributes is a time series that the backend keeps, so every value here is bounded.
import type { AnyEvent, ListenerInfo, Observer } from '@hookline/core'
import { isPattern, matches } from '@hookline/internal'
import type { Attributes } from '@opentelemetry/api'
import { callAttributes, errorTypeOf, phaseOfStep } from './attributes.ts'

export type Planned = Parameters<Observer['begin']>[1]

/** OpenTelemetry's own word for a value that is left out to bound cardinality. */
const OTHER = '_OTHER'

/** Returns a function that lets the first `limit` distinct values through. */
function firstDistinct(limit: number): (value: string) => string {
  const seen = new Set<string>()
  return (value) => {
    if (seen.size < limit) seen.add(value)
    return seen.has(value) ? value : OTHER
  }
}

export class MetricAttributes {
  readonly #only: readonly string[]
  // Each kind has its own limit, so that a flood of one leaves the others their names.
  readonly #points = firstDistinct(1000)
  readonly #events = firstDistinct(200)
  readonly #listeners = firstDistinct(500)
  readonly #errorTypes = firstDistinct(50)

  constructor(only: readonly string[] = []) {
    this.#only = only
  }

  ofCall(event: AnyEvent, planned: Planned): Attributes {
    if (!('phase' in event)) {
      return { 'hookline.event': this.#events(this.#declaredName(event.name, planned)) }
    }
    return this.#points(`${event.service}.${event.method}`) === OTHER
      ? { 'hookline.service': OTHER, 'hookline.method': OTHER }
      : callAttributes(event)
  }

  ofListener(event: AnyEvent, listener: ListenerInfo): Attributes {
    return {
      'hookline.listener.name': this.#listeners(listener.name),
      'hookline.listener.phase': phaseOfStep(event),
      'hookline.listener.guard': listener.guard,
    }
  }

  ofError(thrown: unknown): Attributes {
    return { 'error.type': this.#errorTypes(errorTypeOf(thrown)) }
  }

  /**
   * A custom event may be named at run time, as `job.42` is. It counts under what the program has
   * spelt out for it: its name if possible, else the longest pattern. A `once` listener does not
   * vouch for a name, since that is how code waits for one job.
   */
  #declaredName(name: string, planned: Planned): string {
    const declared = [
      ...planned
        .map(({ listener }) => listener)
        .filter(({ once, event }) => !once || isPattern(event))
        .map(({ event }) => event),
      ...this.#only.filter((it) => matches(it, name)),
    ]
    if (declared.includes(name)) return name
    return declared.sort((a, b) => b.length - a.length)[0] ?? OTHER
  }
}
