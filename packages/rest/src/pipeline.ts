// A request is: route it, read it, call its hook point, answer. Hooks are the dispatcher's job.
import { HooklineError } from '@hookline/core'
import { takeBody } from './body.ts'
import { readBytes } from './bytes.ts'
import { Context } from './context.ts'
import type { Directory } from './directory.ts'
import { GeneralError, HttpError, MethodNotAllowed, NotFound } from './errors.ts'
import { exposeHeaders } from './headers.ts'
import { HeldStreams } from './held-streams.ts'
import { idOf } from './ids.ts'
import { checkOrigin } from './origins.ts'
import { normalise, splitUrl } from './path.ts'
import { emptyQuery, parseQuery } from './query.ts'
import { requestPoint } from './request-point.ts'
import { complete } from './resource.ts'
import { errorResponse, publicError, resultResponse } from './response.ts'
import type { Point, Router } from './router.ts'
import { currentContext, runWith } from './running.ts'
import type { Settings } from './settings.ts'
import type { Api, CallOptions } from './types/api.ts'

export class Pipeline {
  readonly #api: Api
  readonly #settings: Settings
  readonly #router: Router
  readonly #notFound: Point
  readonly #refused: Point

  constructor(api: Api, { settings, router }: Directory, source: string) {
    this.#api = api
    this.#settings = settings
    this.#router = router
    const failing = (method: string, errorOf: (context: Context) => unknown): Point => {
      const body = (): never => {
        throw errorOf(currentContext() as Context)
      }
      return requestPoint(settings.dispatcher, `${settings.name}.${method}`, body, source)
    }
    this.#notFound = failing('notFound', () => new NotFound('No route has this path.'))
    this.#refused = failing('refused', (context) => Context.exchangeOf(context).refusal?.error)
  }

  async fetch(request: Request): Promise<Response> {
    const settings = this.#settings
    const [rawPath, search] = splitUrl(request.url)
    const streams = new HeldStreams((error) => this.#report(error, context))
    const context: Context = new Context(
      { api: this.#api, request, rawPath, streams },
      emptyQuery(settings),
    )
    let point: Point | undefined
    try {
      checkOrigin(context, settings.origins)
      point = this.#route(context, search)
      // A browser's preflight has no credentials, so no hook may stand in its way.
      if (!point) return resultResponse(context, undefined, this.#report)
      if (context.verb !== 'GET' && context.verb !== 'HEAD') {
        const body = await readBytes(request, settings.maxBodyBytes)
        if (body) takeBody(context, new Uint8Array(body), settings)
      }
    } catch (error) {
      point = this.#refuse(context, error)
    }

    let response: Response
    try {
      const result = complete(context, await this.#run(context, point))
      // A plain listener's result has not passed the context.
      streams.hold(result)
      if (streams.hasFailed(result)) throw new GeneralError()
      response = resultResponse(context, result, this.#report)
    } catch (error) {
      streams.discardAll()
      response = this.#answerError(context, error)
    }
    const { summary } = Context.exchangeOf(context)
    if (summary) summary.status = response.status
    return settings.origins ? exposeHeaders(response) : response
  }

  async call(request: Request, { data, query, user, state }: CallOptions): Promise<unknown> {
    const [rawPath, search] = splitUrl(request.url)
    const context = new Context({ api: this.#api, request, rawPath }, emptyQuery(this.#settings))
    Object.assign(context, { data, user, state: { ...state } })
    let point: Point
    try {
      point = this.#route(context, search) ?? this.#notFound
      for (const [key, value] of Object.entries(query ?? {})) {
        if (value !== undefined) Reflect.set(context.query, key, value)
      }
      // Hooks add to the filter, which must not stay in the caller's object.
      context.query.filter = { ...context.query.filter }
    } catch (error) {
      point = this.#refuse(context, error)
    }

    try {
      return complete(context, await this.#run(context, point))
    } catch (error) {
      throw publicError(error) ?? error
    }
  }

  /** Fills the context in from the URL, and gives the hook point. An OPTIONS request has none. */
  #route(context: Context, search: string): Point | undefined {
    context.path = normalise(context.path)
    const match = this.#router.match(context.path)
    const exchange = Context.exchangeOf(context)
    if (match) exchange.endpoint = match.route.endpoint
    if (match && context.verb === 'OPTIONS') {
      context.responseHeaders.set('allow', match.route.allow)
      return undefined
    }
    if (search) context.query = parseQuery(search, this.#settings)
    if (!match) return this.#notFound

    const { route, params } = match
    const action = route.actions.get(context.verb)
    // Feathers' client posts its custom methods to the list, where they must not pass for a create.
    if (!action || (action.method === 'create' && context.headers.has('x-service-method'))) {
      const headers = { allow: route.allow }
      throw new MethodNotAllowed(`This method is not allowed here. Use ${route.allow}.`, {
        headers,
      })
    }
    exchange.action = action
    exchange.endpoint = action.endpoint
    context.params = params
    context.id = params.id && idOf(params.id, route.resource?.parseId)
    context.method = action.method
    if (action.method === 'create') context.status = 201
    return action.point
  }

  #refuse(context: Context, error: unknown): Point {
    Context.exchangeOf(context).refusal = { error }
    context.status = 200
    return this.#refused
  }

  #run(context: Context, point: Point): Promise<unknown> {
    const { scope } = this.#settings
    const run = (): Promise<unknown> => point.call(context, context)
    return runWith(context, scope ? () => runScoped(scope, context, run) : run)
  }

  #answerError(context: Context, error: unknown): Response {
    try {
      const known = publicError(error)
      if (known) return errorResponse(context, known)
    } catch (fault) {
      error = new AggregateError(
        [error, fault],
        'The details or headers of an error cannot be sent.',
      )
    }
    // Nobody reads this answer, but a server's log shows its status, which is nginx's.
    if (isClientsAbort(context, error)) {
      return errorResponse(context, new HttpError(499, 'The client closed the request.'))
    }
    this.#report(error, context)
    return errorResponse(context, new GeneralError())
  }

  readonly #report = (error: unknown, context: Context): void => {
    const { onError, dispatcher } = this.#settings
    new Promise((resolve) => resolve(onError(error, context))).catch((fault: unknown) =>
      dispatcher.reportError(new AggregateError([error, fault], 'The onError of an API failed.')),
    )
  }
}

/** `fetch` rejects with the signal's reason, and Node's own functions with an `AbortError`. */
function isClientsAbort(context: Context, error: unknown): boolean {
  const { signal } = Context.exchangeOf(context).request
  if (!signal.aborted) return false
  return error === signal.reason || (error as Error | undefined)?.name === 'AbortError'
}

/** The outcome is the call's own, so a scope can neither lose a result nor swallow a refusal. */
async function runScoped(
  scope: NonNullable<Settings['scope']>,
  context: Context,
  run: () => Promise<unknown>,
): Promise<unknown> {
  let outcome: Promise<unknown> | undefined
  await scope(context, () => {
    outcome = run()
    outcome.catch(() => {})
    return outcome
  })
  if (outcome) return outcome
  throw new HooklineError('RUN_NOT_CALLED', 'The "scope" of an API must call run() before it ends.')
}
