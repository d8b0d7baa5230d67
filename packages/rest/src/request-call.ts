// What makes a listener a request hook. Everything else about one is the core's.
import type { AnyEvent, HookEvent } from '@hookline/core'
import { isThenable } from '@hookline/internal'
import { Context, fork } from './context.ts'
import { adopt, isCopy } from './context-copy.ts'
import { isObject } from './rules.ts'
import type { RequestContext } from './types/context.ts'
import type { RequestHook } from './types/hooks.ts'

/** The options that the running listener was registered with. */
interface Flags {
  guard?: boolean
  background?: boolean
}

/** A request, as a plain listener meets it. */
export interface RequestCall {
  /** The request's context, whose `result`, `error` and `handler` are the event's. */
  readonly context: RequestContext
  /**
   * Runs `hook` as a request hook of the event's phase. Pass the listener's own `guard` and
   * `background`, and return what this returns: it may be a promise, or a guard's refusal.
   */
  run(hook: RequestHook, options?: { guard?: boolean; background?: boolean }): unknown
}

/**
 * The request that an event belongs to, or nothing for any other event.
 *
 * @example
 * ```ts
 * dispatcher.on('before:*', (event) => requestOf(event)?.run(signedIn, { guard: true }), { guard: true })
 * ```
 */
export function requestOf(event: AnyEvent): RequestCall | undefined {
  const context = contextOf(event)
  return context && { context, run: (hook, flags = {}) => runHook(event as HookEvent, hook, flags) }
}

/** The context of a request's event, joined to that event. */
export function contextOf(event: AnyEvent): Context | undefined {
  // By the target, since a listener that replaced the argument would shed the guards after it.
  const { target: context, args } = event as HookEvent
  if (!(context instanceof Context)) return undefined
  const exchange = Context.exchangeOf(context)
  if (!exchange.isPinned) exchange.event = event as HookEvent
  if (args[0] !== context) args[0] = adopt(context, args[0])
  return context
}

export function isSkipped(event: HookEvent, context: Context, guard: boolean | undefined): boolean {
  if (event.phase !== 'before') return false
  return !!Context.exchangeOf(context).refusal || (event.hasResult && !guard)
}

export function runHook(event: HookEvent, hook: RequestHook, flags: Flags): unknown {
  const shared = contextOf(event)
  if (!shared || isSkipped(event, shared, flags.guard)) return undefined
  if (!flags.background) Context.exchangeOf(shared).isPinned = true
  const context = flags.background ? fork(shared, event) : shared
  const returned = hook(context, context.api)
  return isThenable(returned)
    ? Promise.resolve(returned).then((value) => conclude(context, value))
    : conclude(context, returned)
}

function conclude(context: Context, returned: unknown): unknown {
  const isContext = isCopy(context, returned)
  if (isContext) adopt(context, returned)
  // The core judges whether an object is a guard's refusal.
  const verdict = returned === false || (isObject(returned) && !isContext) ? returned : undefined
  const { result } = context
  if (!isThenable(result)) return verdict
  // The core would wait too, but would take a promise of nothing for a result.
  return Promise.resolve(result).then((value) => {
    context.result = value
    return verdict
  })
}
