import { HooklineError, type HookEvent } from '@hookline/core'
import { processWide, type RequestSummary } from '@hookline/internal'
import type { HeldStreams } from './held-streams.ts'
import { makeRereadable } from './rereadable.ts'
import type { Action } from './router.ts'
import type { Api } from './types/api.ts'
import type { Handler, Method, RequestContext, User } from './types/context.ts'
import type { Query } from './types/resource.ts'
import type { Endpoint, Service } from './types/routes.ts'

/** What the pipeline knows of a request, and hooks only read. */
interface Exchange {
  readonly api: Api
  request: Request
  /** The path as the request's URL spells it. */
  readonly rawPath: string
  /** The body that was read, until something asks for the request. */
  body?: Uint8Array<ArrayBuffer>
  /** Missing in a call from code, whose caller gets a stream as it is. */
  readonly streams?: HeldStreams
  endpoint?: Endpoint
  action?: Action
  responseHeaders?: Headers
  /** The call's event, once a hook has met it. */
  event?: HookEvent
  /** Whether `event` is known to be the call's own, and no background listener's copy. */
  isPinned?: boolean
  /** Takes a handler's result while it runs, in case no hook has met the event. */
  draft?: { result?: unknown }
  /** Set if the request was turned away before its route's hook point. */
  refusal?: { error: unknown }
  /** What a trace shows of the request, if it is traced. */
  summary?: RequestSummary
}

/**
 * What hooks change is plain data, which the tracer can compare. `result`, `error` and `handler`
 * are the event's own, so that hooks and plain listeners cannot disagree.
 */
class OwnContext implements RequestContext {
  readonly verb: string
  method: Method | undefined
  path: string
  params: Record<string, string> = {}
  id: string | number | undefined
  query: Query
  data: unknown
  user: User | undefined
  state: Record<PropertyKey, unknown> = {}
  status = 200
  readonly #exchange: Exchange

  constructor(exchange: Exchange, query: Query) {
    this.#exchange = exchange
    this.verb = exchange.request.method
    this.path = exchange.rawPath
    this.query = query
  }

  static exchangeOf(context: OwnContext): Exchange {
    return context.#exchange
  }

  get api(): Api {
    return this.#exchange.api
  }

  get request(): Request {
    const { request, body } = this.#exchange
    if (body) makeRereadable(request, body)
    this.#exchange.body = undefined
    return request
  }

  get headers(): Headers {
    return this.#exchange.request.headers
  }

  get responseHeaders(): Headers {
    return (this.#exchange.responseHeaders ??= new Headers())
  }

  get endpoint(): Endpoint | undefined {
    return this.#exchange.endpoint
  }

  get service(): Service | undefined {
    return this.endpoint?.service
  }

  get parents(): readonly Service[] {
    return this.service?.parents ?? []
  }

  get result(): unknown {
    return (this.#exchange.event ?? this.#exchange.draft)?.result
  }

  set result(value: unknown) {
    const { draft, streams } = this.#exchange
    streams?.hold(value)
    if (draft && !this.#exchange.event) {
      draft.result = value
      return
    }
    const event = this.#event('result')
    event.result = value
    // To the core any value is a result. Here a cache's miss must not skip the handler.
    const isMiss = value === undefined || value === null
    if (isMiss && (event.phase === 'before' || event.phase === 'error')) {
      Object.assign(event, { hasResult: false })
    }
  }

  get error(): unknown {
    return this.#exchange.event?.error
  }

  set error(value: unknown) {
    this.#event('error').error = value
  }

  get handler(): Handler {
    return this.#event('handler').handler
  }

  set handler(value: Handler) {
    this.#event('handler').handler = value
  }

  #event(key: string): HookEvent {
    if (this.#exchange.event) return this.#exchange.event
    throw new HooklineError(
      'OUTSIDE_HOOK',
      `context.${key} is for request hooks. A plain listener uses event.${key}, and a method returns or throws.`,
    )
  }
}

export const Context = processWide('rest.Context', () => OwnContext)
export type Context = OwnContext

/** A context for a background hook or an attempt, whose assignments must not reach the request. */
export function fork(context: Context, event: HookEvent): Context {
  const exchange = Context.exchangeOf(context)
  const responseHeaders = new Headers(exchange.responseHeaders)
  const copy = new Context({ ...exchange, responseHeaders, event }, context.query)
  return Object.assign(copy, context, { state: { ...context.state } })
}
