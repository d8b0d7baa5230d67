import { HooklineError, type Problem, type ServiceInfo } from '@hookline/core'
import type { CallList, ListenerJson, RunOrder, TracedCall } from '@hookline/debug-protocol'
import {
  areCalls,
  areListeners,
  areProblems,
  areServices,
  isListenerTable,
  isProblem,
  isRunOrder,
  type Check,
} from './shapes.ts'

export type Listener = ListenerJson
type ListenerTable = Record<string, Listener[]>

/** What to verify besides that every listener can run. */
export interface Checks {
  strict: boolean
  require: { points: string; guard: string }[]
}

export interface Answer {
  status: number
  body: string
}

/** Something that answers the debug endpoint's routes: a server, or a loaded module. */
export interface Source {
  /** Its name in messages. */
  readonly name: string
  get(route: string): Promise<Answer>
  close?(): Promise<void>
}

/** Reads a source, and checks that each answer is the listing that was asked for. */
export class Listings {
  readonly #source: Source
  #services: Promise<ServiceInfo[]> | undefined

  constructor(source: Source) {
    this.#source = source
  }

  /** Every listener, by the name or pattern that it was registered for. */
  table(): Promise<ListenerTable> {
    return this.#read('/listeners', isListenerTable)
  }

  /** All that would run for an event, in run order. */
  listeners(event: string): Promise<Listener[]> {
    return this.#read(`/listeners?${new URLSearchParams({ event })}`, areListeners)
  }

  services(): Promise<ServiceInfo[]> {
    return (this.#services ??= this.#read('/services', areServices))
  }

  problems({ strict, require }: Checks): Promise<Problem<string>[]> {
    if (!strict && require.length === 0) return this.#read('/problems', areProblems)
    const pairs = require.flatMap((it) => Object.entries(it))
    const query = new URLSearchParams([['strict', String(strict)], ...pairs])
    return this.#readChangeable(`/checks?${query}`, areProblems)
  }

  runOrder(): Promise<RunOrder> {
    return this.#readChangeable('/run-order', isRunOrder)
  }

  calls(list: CallList): Promise<TracedCall[]> {
    return this.#readChangeable(`/traces/${list}`, areCalls)
  }

  /** For a route that another version of Hookline may lack, or answer differently. */
  async #readChangeable<Listing>(route: string, isListing: Check): Promise<Listing> {
    // Every version has this one, so it tells a wrong address from a wrong version.
    await this.services()
    return this.#read(
      route,
      isListing,
      (name) =>
        `${name} runs another version of Hookline, which cannot answer this. ` +
        'Use the same version for the application and the command.',
    )
  }

  async #read<Listing>(route: string, isListing: Check, explain = noEndpoint): Promise<Listing> {
    const answer = await this.#source.get(route)
    const { status, body } = answer
    const value = parseJson(body)
    if (status === 200 && isListing(value)) return value as Listing

    const { name } = this.#source
    const refusal = isProblem(value) ? (value as Problem<string>) : undefined
    if (refusal?.code === 'ORDER_CYCLE' || refusal?.code === 'NO_TRACER') {
      throw new HooklineError(refusal.code, refusal.message)
    }
    if (status >= 500) {
      throw new HooklineError('BAD_ANSWER', `${name} failed with status ${status}. See its log.`)
    }
    throw new HooklineError('BAD_ANSWER', explain(name, answer))
  }
}

function noEndpoint(name: string, { status, body }: Answer): string {
  const what = body.trimStart().startsWith('<') ? 'HTML' : 'something else'
  return (
    `${name} is no Hookline debug endpoint: asked for a listing, it sent ${what} ` +
    `(status ${status}). Give --url the address where createDebugHandler is mounted.`
  )
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}
