// What the built-in plugins may ask of an API, and users may not.
import type { AnyFunction } from './functions.ts'

/** The key of an API's method that gives the {@link RouteFacts} of a context. */
export const ROUTE_FACTS = Symbol.for('hookline.routeFacts')

export interface RouteFacts {
  /** The hook point of each verb that the request's path serves. */
  readonly points: ReadonlyMap<string, string>
  /** The resource's item that the path names, as `/songs/:id` and `/songs/:id/cover` do. */
  readonly item?: {
    /** Whether the path ends with the item. */
    readonly isWholePath: boolean
    /** Asks the resource's `get`, past the request hooks. A missing item throws a 404. */
    read(query: object): unknown
  }
}

export const routeFactsOf = (context: { api: object }): RouteFacts =>
  (Reflect.get(context.api, ROUTE_FACTS) as AnyFunction)(context) as RouteFacts
