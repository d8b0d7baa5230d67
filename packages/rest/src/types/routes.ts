import type { Handler, Verb } from './context.ts'
import type { Hooks, HookScope } from './hooks.ts'
import type { Resource, ResourceOptions } from './resource.ts'

/** An endpoint's handler for each verb. `get` also serves HEAD, unless there is a `head`. */
export type Handlers = { [Key in Lowercase<Verb>]?: Handler }

/** How a service is declared. */
export interface ServiceOptions {
  /** Its path below its parent's, which may have parameters. Default: `/` and its name. */
  path?: string
  /** Hooks for it and all that is in it. */
  hooks?: Hooks
}

/** How an endpoint is declared. */
export interface EndpointOptions {
  /** Its part of its hook points' names. Default: the path's segments, joined by dots. */
  name?: string
  /** `'raw'` leaves the body unparsed, whatever its type, for `context.request` to give. */
  body?: 'raw'
  /** Hooks for it alone. */
  hooks?: Hooks
}

/** What holds routes: the API or a service. */
export interface Branch extends HookScope {
  /** Adds a service: a branch with a path and hooks of its own. */
  service(name: string, options?: ServiceOptions): Service
  /** Adds a service whose list and items `resource` serves. */
  resource<Id extends string | number = string>(
    name: string,
    resource: Resource<NoInfer<Id>>,
    options?: ResourceOptions<Id>,
  ): Service
  /** Adds a path, such as `/daily/:date`, with a handler for each verb. */
  endpoint(path: string, handlers: Handlers, options?: EndpointOptions): Endpoint
}

/** A branch of the API. Its hooks cover its children too. */
export interface Service extends Branch {
  /** The name that it was given. */
  readonly name: string
  /** Its whole path, with the base path. */
  readonly path: string
  /** The services above it, nearest first. */
  readonly parents: readonly Service[]
}

/** One path and its handlers. A resource has two: its list and its item. */
export interface Endpoint extends HookScope {
  /** What its hook points' names start with, such as `api.reports.daily`. */
  readonly name: string
  /** Its whole path, with the base path. */
  readonly path: string
  /** The innermost service whose hooks cover it, if any. */
  readonly service: Service | undefined
  /** Its handlers by verb. Calling one runs no request hook: a guard can read an item with `get`. */
  readonly handlers: Readonly<Handlers>
}
