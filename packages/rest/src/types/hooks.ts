import type { HookEvent, ListenerOptions, Remover } from '@hookline/core'
import type { Api } from './api.ts'
import type { Method, RequestContext, Verb } from './context.ts'

/** A step of a request. It may be async, and returns nothing, the context, or a guard's refusal. */
export type RequestHook<Data = unknown, Result = unknown> = {
  // As a method it compares bivariantly, so hooks that name their data fit in one list.
  hook(context: RequestContext<Data, Result>, api: Api): unknown
}['hook']

/** The core's listener options, and two that narrow a hook. */
export interface RequestHookOptions extends Omit<
  ListenerOptions<HookEvent<unknown, [context: RequestContext]>>,
  'target'
> {
  /** Runs it only for this verb. `GET` includes a HEAD that a GET handler serves. */
  verb?: Verb
  /** Runs it only for this method of a resource. */
  method?: Method
}

/** Hooks given at definition, each alone or with its options. */
export type Hooks = {
  [Phase in 'before' | 'after' | 'error']?: readonly (
    RequestHook | readonly [hook: RequestHook, options: RequestHookOptions]
  )[]
}

/** What takes hooks: the API, a service or an endpoint. They also cover routes added later. */
export interface HookScope {
  /** Adds a hook ahead of the handler. Once there is a result, only guards still run. */
  before<Data, Result>(hook: RequestHook<Data, Result>, options?: RequestHookOptions): Remover
  /** Adds a hook that sees the result, and may change it. */
  after<Data, Result>(hook: RequestHook<Data, Result>, options?: RequestHookOptions): Remover
  /** Adds a hook that sees `context.error`, and recovers by setting a result. */
  error<Data, Result>(hook: RequestHook<Data, Result>, options?: RequestHookOptions): Remover
}
