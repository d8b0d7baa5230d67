import { EventDispatcher, dispatcher as defaultDispatcher } from '@hookline/core'
import { anything, checkOptions, refuse, type Rule } from '@hookline/internal'
import { Hono } from 'hono'
import { createAuthorization } from './authorization.ts'
import { checkRoutes } from './check-routes.ts'
import { failure, failureFor } from './error-response.ts'
import { overviewRoute, shellRoute } from './page-routes.ts'
import { pluginRoutes, type InspectedPlugins } from './plugin-routes.ts'
import { nameProcess } from './process-name.ts'
import { queueRoutes, type InspectedQueue } from './queue-routes.ts'
import { listingRoutes } from './listing-routes.ts'
import { streamRoute } from './stream-route.ts'
import { traceRoutes } from './trace-routes.ts'
import { internalsOf, type Tracer } from '../tracer/tracer.ts'

/** Options of {@link createDebugHandler}. Give `token`, `authorize` or both. */
export interface DebugHandlerOptions {
  /** The dispatcher to show. Defaults to that of `tracer` or `plugins`, else to the exported one. */
  dispatcher?: EventDispatcher
  /** The secret that a request must send as `Authorization: Bearer <token>`. */
  token?: string
  /** Admits a request by returning `true`. With `token`, a request must pass both. */
  authorize?: (request: Request) => boolean | Promise<boolean>
  /** The path that the routes are under, as the handler sees it. Defaults to `/_hooks`. */
  basePath?: string
  /** Supplies the calls for `/traces` and `/stream`. */
  tracer?: Tracer
  /** From `createQueue()`. Its jobs are counted under `/queue`, and failed ones can be retried. */
  queue?: InspectedQueue
  /** From `createPlugins()`. Whoever is authorized can then change the wiring, in the inspector. */
  plugins?: InspectedPlugins
}

/** Each value is checked by the part that uses it, which can say more about the cure. */
const rules: Record<keyof DebugHandlerOptions, Rule> = {
  dispatcher: anything,
  token: anything,
  authorize: anything,
  basePath: anything,
  tracer: anything,
  queue: anything,
  plugins: anything,
}

/**
 * Creates an HTTP handler that lists a dispatcher's listeners, services and problems as JSON, at
 * `/listeners`, `/services` and `/problems` under the base path. With a tracer it serves calls too,
 * at `/traces` and `/stream`. It shows no arguments unless the tracer records values, and answers
 * 401 to a request that is not authorized.
 *
 * @example
 * ```ts
 * const debug = createDebugHandler({ dispatcher, token: process.env.DEBUG_TOKEN })
 * app.all('/_hooks/*', (context) => debug(context.req.raw))
 * ```
 */
export function createDebugHandler(
  options: DebugHandlerOptions,
): (request: Request) => Promise<Response> {
  checkOptions('createDebugHandler', options ?? {}, rules)
  const { token, authorize, basePath = '/_hooks', tracer, queue, plugins } = options ?? {}
  const isAuthorized = createAuthorization(token, authorize)
  const base = normalizeBasePath(basePath)
  const dispatcher = dispatcherOf(options)

  let processName: string | undefined

  const app = new Hono({ strict: false })
    .route(base, shellRoute())
    .use(`${base}/*`, async (context, next) => {
      if (!(await isAuthorized(context.req.raw))) return unauthorized()
      await next()
      context.res.headers.set('Hookline-Process', (processName ??= nameProcess()))
      return undefined
    })
    .route(base, listingRoutes(dispatcher))
    .route(base, checkRoutes(dispatcher))
    .route(base, traceRoutes(tracer))
    .route(base, streamRoute(dispatcher, tracer))
    .route(base, queueRoutes(queue))
    .route(base, pluginRoutes(dispatcher, plugins))
    .route(base, overviewRoute(dispatcher, { tracer, queue, plugins }))
    .notFound(() => failure(404, 'NOT_FOUND', `There is no such route. Try ${base}/listeners.`))
    .onError(failureFor)

  return async (request) => {
    let response: Response
    try {
      response = await app.fetch(request)
    } catch (thrown) {
      // Hono hands only instances of Error to `onError`.
      response = failureFor(thrown)
    }
    // Without `no-transform`, compression middleware would hold events back to fill its buffer.
    const isStream = response.headers.get('Content-Type') === 'text/event-stream'
    response.headers.set('Cache-Control', isStream ? 'no-store, no-transform' : 'no-store')
    response.headers.set('X-Content-Type-Options', 'nosniff')
    return response
  }
}

function dispatcherOf(options: DebugHandlerOptions): EventDispatcher {
  const { tracer } = options
  const traced = tracer && internalsOf.get(tracer)?.dispatcher
  if (tracer !== undefined && !traced) {
    refuse('The `tracer` option is no tracer. Pass what createTracer() returned.')
  }
  const { dispatcher = traced ?? options.plugins?.dispatcher ?? defaultDispatcher } = options
  if (!(dispatcher instanceof EventDispatcher)) {
    refuse(
      'The `dispatcher` option is no EventDispatcher. ' +
        'Pass one, or leave it out to use the exported dispatcher.',
    )
  }
  if (traced && traced !== dispatcher) {
    refuse('The `tracer` records another dispatcher. Pass the same one to createTracer().')
  }
  return dispatcher
}

function unauthorized(): Response {
  const message = 'Not authorized. A token goes in the header "Authorization: Bearer <token>".'
  return failure(401, 'NOT_AUTHENTICATED', message, {
    'WWW-Authenticate': 'Bearer realm="hookline"',
  })
}

/** Admits only literal paths, since the router would read `:`, `*` and `?` as patterns. */
function normalizeBasePath(basePath: unknown): string {
  if (typeof basePath === 'string' && /^(\/(?!\.\.?(\/|$))[\w.~@$-]+)*\/?$/.test(basePath)) {
    return basePath.replace(/\/$/, '')
  }
  refuse(
    "The `basePath` must be a plain path such as '/admin/hooks': it starts with a slash, " +
      'and its segments hold only letters, digits and _ . ~ @ $ -',
  )
}
