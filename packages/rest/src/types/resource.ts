import type { ServiceOptions } from './routes.ts'

/** A query string, parsed. Its names and values are the client's: check them before use. */
export interface Query {
  /** Every key but the four below. Values are strings, or arrays and objects of them. */
  filter: Record<string, unknown>
  /** `$limit`, or the default, and no more than the maximum. */
  limit: number
  /** `$skip`, or 0. */
  skip: number
  /** `$sort`: 1 for ascending and -1 for descending, by field. */
  sort: Record<string, 1 | -1>
  /** `$select`: the fields to return, if not all. */
  select: string[] | undefined
}

/** What `find` returns. The client also gets `limit` and `skip`. */
export interface Page<Item = unknown> {
  /** The items of this page. */
  data: readonly Item[]
  /** How many items match the filter, on all pages. */
  total: number
}

/** An object with any of these methods. Null or undefined in place of an item is a 404. */
export interface Resource<Id = string> {
  /** Serves `GET /songs`. */
  find?(query: Query): Page | Response | PromiseLike<Page | Response>
  /** Serves `GET /songs/1`. */
  get?(id: Id, query: Query): unknown
  /** Serves `POST /songs`. */
  create?(data: unknown, query: Query): unknown
  /** Serves `PATCH /songs/1`. */
  update?(id: Id, data: unknown, query: Query): unknown
  /** Serves `DELETE /songs/1`. */
  remove?(id: Id, query: Query): unknown
}

/** How a resource is served. */
export interface ResourceOptions<Id = string> extends ServiceOptions {
  /** Turns the path's text into the id that hooks and methods get, as `Number` does. NaN is a 404. */
  parseId?: (text: string) => Id
}
