import type { Api } from './api.ts'
import type { Query } from './resource.ts'
import type { Endpoint, Service } from './routes.ts'

/** An HTTP method that can have a handler. */
export type Verb = 'GET' | 'HEAD' | 'POST' | 'PUT' | 'PATCH' | 'DELETE'

/** A method of a resource. */
export type Method = 'find' | 'get' | 'create' | 'update' | 'remove'

/**
 * The type of `context.user`, for you to fill.
 *
 * @example
 * ```ts
 * declare module 'hookline/rest' {
 *   interface User { id: number; role: 'admin' | 'member' }
 * }
 * ```
 */
export interface User {}

/** Answers a request with a value to send as JSON, a stream, a `Blob`, a `Response`, or nothing. */
export type Handler = {
  // As a method it compares bivariantly, so a handler may name its data.
  handler(context: RequestContext): unknown
}['handler']

/** The one mutable object that serves a whole request. */
export interface RequestContext<Data = unknown, Result = unknown> {
  /** The request. Its body can be read any number of times, also after it was parsed. */
  readonly request: Request
  /** The request's headers. */
  readonly headers: Headers
  /** The HTTP method. Only an error hook or an unknown route can meet one that is no {@link Verb}. */
  readonly verb: Verb | (string & {})
  /** The resource's method. Other endpoints have none. */
  readonly method: Method | undefined
  /** The path as it was routed: with the base path, decoded, and without a trailing slash. */
  readonly path: string
  /** The decoded values of the path's parameters. */
  params: Record<string, string>
  /** The `:id` parameter, after the resource's `parseId`. */
  id: string | number | undefined
  /** The parsed query string. */
  query: Query
  /** The parsed body, if there is one. */
  data: Data
  /** Who is calling, once a hook has said so. */
  user: User | undefined
  /** A bag that the hooks of this request share. */
  state: Record<PropertyKey, unknown>
  /** The answer. Anything but null or undefined skips the handler, or recovers from an error. */
  result: Result
  /** What was thrown. An error hook may replace it. */
  error: unknown
  /** What answers the request. A before hook may replace it; read it first to wrap it. */
  handler: Handler
  /** The status of a successful answer: at first 201 for `create`, else 200. */
  status: number
  /** Headers for the answer, be it a result or an error. */
  readonly responseHeaders: Headers
  /** The endpoint whose path matched. */
  readonly endpoint: Endpoint | undefined
  /** The endpoint's service. */
  readonly service: Service | undefined
  /** The services above that one, nearest first. */
  readonly parents: readonly Service[]
  /** The API that serves the request. */
  readonly api: Api
}
