import { refuse } from '@hookline/internal'
import { answer } from './answer.ts'
import { Context } from './context.ts'
import { adopt } from './context-copy.ts'
import type { Directory } from './directory.ts'
import { checkId } from './ids.ts'
import { requestPoint } from './request-point.ts'
import type { Action, Route } from './router.ts'
import { currentContext } from './running.ts'
import { createScope, verbs, type Reach } from './hook-scope.ts'
import type { Handler, Method, RequestContext, Verb } from './types/context.ts'
import type { Endpoint } from './types/routes.ts'

/** One handler of an endpoint, as declared. */
export interface Operation {
  verb: Verb
  method?: Method
  handler: Handler
  isLocatable?: boolean
}

interface Declaration extends Pick<Endpoint, 'name' | 'path' | 'service'> {
  operations: Operation[]
  source: string
  resource?: Route['resource']
  isRaw?: boolean
}

/** Checks an endpoint. It serves nothing until `open`, so that its hooks can be added first. */
export function draftEndpoint(
  directory: Directory,
  { name, path, service, operations, source, resource, isRaw = false }: Declaration,
): { endpoint: Endpoint; open: () => void } {
  const { dispatcher } = directory.settings
  const pointOf = ({ verb, method }: Operation): string => `${name}.${method ?? verb.toLowerCase()}`
  const serving = (verb: Verb): Operation | undefined =>
    operations.find((it) => it.verb === verb) ?? (verb === 'HEAD' ? serving('GET') : undefined)

  // Exact names: a pattern would also catch an endpoint whose name extends this one's.
  const reach: Reach = ({ verb, method }) => {
    const chosen = operations.filter(
      (it) => (!verb || it === serving(verb)) && (!method || it.method === method),
    )
    if (chosen.length > 0) return chosen.map(pointOf)
    const wanted = [verb, method].filter(Boolean).join(' and ')
    refuse(`"${path}" has no handler for ${wanted}, so this hook would never run.`)
  }
  const handlers = Object.freeze(
    Object.fromEntries(operations.map(({ verb, handler }) => [verb.toLowerCase(), handler])),
  )
  const endpoint: Endpoint = { name, path, service, handlers, ...createScope(directory, reach) }
  directory.checkEndpoint(endpoint, operations.map(pointOf), verbs.filter(serving), resource)

  function open(): void {
    const actions = new Map<Verb, Action>()
    for (const it of operations) {
      const { verb, method, isLocatable = false } = it
      const name = pointOf(it)
      const point = requestPoint(dispatcher, name, bodyOf(it), source)
      const action = { endpoint, verb, method, name, point, isRaw, isLocatable }
      for (const served of verbs) if (serving(served) === it) actions.set(served, action)
    }
    directory.addEndpoint(endpoint, actions, resource)
  }
  return { endpoint, open }
}

/** A handler gets the real context, even where a listener has put a copy in its place. */
function bodyOf({ method, handler }: Operation): Handler {
  return (given: RequestContext) => {
    const context = given instanceof Context ? given : (currentContext() as Context)
    adopt(context, given)
    // A resource's method never meets the context, so it can only return its answer.
    if (method) return handler(context)
    checkId(context)
    return answer(context, handler)
  }
}
