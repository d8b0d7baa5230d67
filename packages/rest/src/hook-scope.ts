import { callerOf, combine } from '@hookline/core'
import {
  aFunction,
  ALWAYS_PASSES,
  check,
  checkOptions,
  isAsyncFunction,
  oneOf,
  type Rule,
} from '@hookline/internal'
import type { HookEvent, ListenerOptions, Remover } from '@hookline/core'
import type { Directory } from './directory.ts'
import { contextOf, isSkipped, runHook } from './request-call.ts'
import type { Action } from './router.ts'
import { aRecord } from './rules.ts'
import type { Method, RequestContext, Verb } from './types/context.ts'
import type { Hooks, HookScope, RequestHook, RequestHookOptions } from './types/hooks.ts'

export const verbs: readonly Verb[] = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE']
export const methods: readonly Method[] = ['find', 'get', 'create', 'update', 'remove']
const phases = ['before', 'after', 'error'] as const
type Phase = (typeof phases)[number]

/** The hook points, or patterns of them, that a scope's hook listens to. */
export type Reach = (narrowing: { verb?: Verb; method?: Method }) => string[]

const aList: Rule = ['an array of hooks', Array.isArray]
const aTest: Rule = [
  'a synchronous function',
  (value) => typeof value === 'function' && !isAsyncFunction(value),
]

/** Gives `before`, `after` and `error`. They only translate: the dispatcher holds the hooks. */
export function createScope(directory: Directory, reach: Reach): HookScope {
  const adder = (phase: Phase): HookScope[Phase] =>
    function add<Data, Result>(
      hook: RequestHook<Data, Result>,
      options: RequestHookOptions = {},
    ): Remover {
      check('A request hook', hook, aFunction)
      check('The options of a request hook', options, aRecord)
      const { verb, method, ...own } = options
      const { guard, background, target } = own as ListenerOptions
      checkOptions(
        'a request hook',
        { verb, method, when: own.when, ...(target && { target }) },
        { verb: oneOf(verbs), method: oneOf(methods), when: aTest },
      )
      const flags = { guard, background }
      return directory.settings.dispatcher.on(
        reach({ verb, method }).map((point) => `${phase}:${point}`),
        (event) => runHook(event as HookEvent, hook as RequestHook, flags),
        {
          ...own,
          name: own.name ?? (hook.name || 'anonymous'),
          source: own.source ?? callerOf(add),
          labels: { ...own.labels, ...(verb && { verb }), ...(method && { method }) },
          when: conditionOf(directory, phase, options),
        } as ListenerOptions,
      )
    }
  return { before: adder('before'), after: adder('after'), error: adder('error') }
}

/** Skipping by `when` lets the tracer show it, and does not use a `once` hook up. */
function conditionOf(
  directory: Directory,
  phase: Phase,
  { verb, method, when, guard, once }: RequestHookOptions,
): ((event: HookEvent) => boolean) | undefined {
  if (!(verb || method || when || once || (phase === 'before' && !guard))) return undefined
  const condition = (event: HookEvent): boolean => {
    const context = contextOf(event)
    if (!context || isSkipped(event, context, guard)) return false
    const isHeadByGet = context.verb === 'HEAD' && event.method !== 'head'
    if (verb && verb !== context.verb && !(verb === 'GET' && isHeadByGet)) return false
    if (method && method !== context.method) return false
    return !when || when(event as HookEvent<unknown, [RequestContext]>)
  }
  const alwaysPasses = (point: string): boolean => {
    const action = directory.actionAt(point)
    return !when && !!action && fits({ verb, method }, action)
  }
  return Object.assign(condition, { [ALWAYS_PASSES]: alwaysPasses })
}

/** Whether a hook that is narrowed in this way runs for all the requests of an action. */
export const fits = ({ verb, method }: Record<string, unknown>, action: Action): boolean =>
  (!verb || verb === action.verb) && (!method || method === action.method)

/**
 * The reach of the API or a service. The first `*` stays where it is when a method narrows it,
 * because the core orders scopes by that place.
 */
export const allUnder =
  (prefix: string): Reach =>
  ({ method = '' }) => [`${prefix}.*${method}`]

/** Adds the hooks of a definition: all of them, or none. */
export function addHooks(scope: HookScope, hooks: Hooks = {}, source: string): void {
  checkOptions('"hooks"', hooks, { before: aList, after: aList, error: aList })
  const removers: Remover[] = []
  try {
    for (const phase of phases) {
      for (const entry of hooks[phase] ?? []) {
        const [hook, options] = [entry].flat() as [RequestHook, RequestHookOptions?]
        // Two hooks in one inner array would otherwise lose the second.
        check('What follows a hook in its array', options ?? {}, aRecord)
        removers.push(scope[phase](hook, { source, ...options }))
      }
    }
  } catch (error) {
    combine(...removers)()
    throw error
  }
}
