import { refuse } from '@hookline/internal'
import { answer } from './answer.ts'
import { Context } from './context.ts'
import { adopt } from './context-copy.ts'
import type { Directory } from './directory.ts'
import { currentContext } from './pipeline.ts'
import type { Action, Point, Route } from './router.ts'
import { createScope, verbs, type Reach } from './hook-scope.ts'
import type { Handler, Method, RequestContext, Verb } from './types/context.ts'
import type { Endpoint } from './types/routes.ts'

/** One handler of an endpoint, as declared. */
export interface Operation {
  verb: Verb
  method?: Method
  handler: Handler
}

interface Declaration extends Pick<Endpoint, 'name' | 'path' | 'service'> {
  operations: Operation[]
  source: string
  parseId?: Route['parseId']
}

/** Checks an endpoint. It serves nothing until `open`, so that its hooks can be added first. */
export function draftEndpoint(
  directory: Directory,
  { name, path, service, operations, source, parseId }: Declaration,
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
  const endpoint: Endpoint = { name, path, service, handlers, ...createScope(dispatcher, reach) }
  const points = operations.map(pointOf)
  directory.checkEndpoint(endpoint, points)

  function open(): void {
    const actions = new Map<string, Action>()
    for (const it of operations) {
      const point = dispatcher.hook(pointOf(it), bodyOf(it), { async: true, source })
      const action = { method: it.method, point: point as Point }
      for (const verb of verbs) if (serving(verb) === it) actions.set(verb, action)
    }
    const allow = [...verbs.filter(serving), 'OPTIONS'].join(', ')
    directory.addRoute({ endpoint, actions, allow, parseId }, points)
  }
  return { endpoint, open }
}

/** A handler gets the real context, even where a listener has put a copy in its place. */
function bodyOf({ method, handler }: Operation): Handler {
  return (given: RequestContext) => {
    const context = given instanceof Context ? given : (currentContext() as Context)
    adopt(context, given)
    // A resource's method never meets the context, so it can only return its answer.
    return method ? handler(context) : answer(context, handler)
  }
}
