// How the methods of a resource answer requests.
import { HooklineError } from '@hookline/core'
import { check, isThenable, refuse } from '@hookline/internal'
import { Context } from './context.ts'
import type { Operation } from './endpoint.ts'
import { methods } from './hook-scope.ts'
import { checkId, missingItem } from './ids.ts'
import { aRecord, isObject } from './rules.ts'
import type { Handler, Method, RequestContext, Verb } from './types/context.ts'
import type { Resource } from './types/resource.ts'

/** The operations of a resource's list and of its item. */
export function operationsOf(
  name: string,
  resource: Resource<unknown>,
): { list: Operation[]; item: Operation[] } {
  check(`The resource "${name}"`, resource, aRecord)
  const has = (method: Method): boolean => typeof resource[method] === 'function'
  if (!methods.some(has)) refuse(`The resource "${name}" needs one of ${methods.join(', ')}.`)

  function serve(verb: Verb, method: Method, call: Handler): Operation[] {
    const handler: Handler = (context) => {
      checkId(context)
      const result = call(context)
      function finish(value: unknown): unknown {
        // An endpoint's `handlers` may be called with a mere copy of a context.
        if (context instanceof Context) Context.exchangeOf(context).streams?.hold(value)
        return complete(context, checked(method, value))
      }
      return isThenable(result) ? result.then(finish) : finish(result)
    }
    const isLocatable = method === 'create' && has('get')
    return has(method) ? [{ verb, method, handler, isLocatable }] : []
  }

  function checked(method: Method, result: unknown): unknown {
    if (method !== 'find' || isPage(result) || result instanceof Response) return result
    throw new HooklineError('INVALID_PAGE', `find of "${name}" must return { data: [...], total }.`)
  }

  return {
    list: [
      ...serve('GET', 'find', ({ query }) => resource.find?.(query)),
      ...serve('POST', 'create', ({ data, query }) => resource.create?.(data, query)),
    ],
    item: [
      ...serve('GET', 'get', ({ id, query }) => resource.get?.(id, query)),
      ...serve('PATCH', 'update', ({ id, data, query }) => resource.update?.(id, data, query)),
      ...serve('DELETE', 'remove', ({ id, query }) => resource.remove?.(id, query)),
    ],
  }
}

/** Gives a page its bounds, and makes a missing item a 404. A second time changes nothing. */
export function complete({ method, query }: RequestContext, result: unknown): unknown {
  if (!method) return result
  if (method === 'create') return result ?? null
  if (result === undefined || result === null) throw missingItem()
  if (method !== 'find' || !isPage(result)) return result
  const { limit = query.limit, skip = query.skip } = result
  return limit === result.limit && skip === result.skip ? result : { ...result, limit, skip }
}

const isPage = (value: unknown): value is Record<string, unknown> =>
  isObject(value) && Array.isArray(value.data) && value.total !== undefined
