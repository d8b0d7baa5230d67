/**
 * Resources, endpoints and request hooks over HTTP.
 *
 * @module
 */

export { createApi } from './api.ts'
export { currentContext } from './running.ts'
export { requestOf, type RequestCall } from './request-call.ts'
export {
  BadRequest,
  Conflict,
  Forbidden,
  GeneralError,
  HttpError,
  MethodNotAllowed,
  NotAuthenticated,
  NotFound,
  PayloadTooLarge,
  type HttpErrorOptions,
} from './errors.ts'
export type { Api, ApiOptions, CallOptions } from './types/api.ts'
export type { Handler, Method, RequestContext, User, Verb } from './types/context.ts'
export type { Hooks, HookScope, RequestHook, RequestHookOptions } from './types/hooks.ts'
export type { Page, Query, Resource, ResourceOptions } from './types/resource.ts'
export type {
  Branch,
  Endpoint,
  EndpointOptions,
  Handlers,
  Service,
  ServiceOptions,
} from './types/routes.ts'
