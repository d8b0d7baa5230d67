import type { RouteFacts } from '@hookline/internal'
import type { Directory } from './directory.ts'
import { verbs } from './hook-scope.ts'
import { idOf } from './ids.ts'
import { segmentsOf } from './path.ts'
import type { RequestContext } from './types/context.ts'

export function routeFacts(directory: Directory, context: RequestContext): RouteFacts {
  const route = context.endpoint && directory.routeAt(context.endpoint.path)
  const points = new Map<string, string>()
  for (const verb of verbs) {
    const action = route?.actions.get(verb)
    if (action) points.set(verb, action.name)
  }
  return { points, item: itemOf(directory, context) }
}

/** The item of the nearest resource, if a parameter such as `:id` or `:songId` is in its place. */
function itemOf(directory: Directory, context: RequestContext): RouteFacts['item'] {
  const { endpoint, service, parents } = context
  if (!endpoint || !service) return undefined
  const route = [service, ...parents]
    .map((it) => directory.routeAt(`${it.path.replace(/\/$/, '')}/:id`))
    .find((it) => it?.resource)
  const get = route?.endpoint.handlers.get
  if (!route || !get) return undefined

  const segments = segmentsOf(endpoint.path)
  const depth = segmentsOf(route.endpoint.path).length
  const parameter = segments[depth - 1] ?? ''
  if (!namesItem(parameter, route.endpoint.service?.name ?? '')) return undefined
  const name = parameter.slice(1)
  const isWholePath = segments.length === depth
  return {
    isWholePath,
    read(query) {
      const given = name === 'id' ? context.id : context.params[name]
      // Only the resource's own path has had its id parsed.
      const isParsed = isWholePath || typeof given !== 'string'
      const id = isParsed ? given : idOf(given, route.resource?.parseId)
      return get({ method: 'get', id, query } as RequestContext)
    },
  }
}

/** `:category_id` names one of `categories`, but `:orderId` none of `orderItems`. */
function namesItem(parameter: string, resource: string): boolean {
  const bare = (name: string): string => name.replace(/[_-]/g, '').toLowerCase()
  const noun = bare(/^:(\w+)(Id|ID|_id)$/.exec(parameter)?.[1] ?? '')
  const forms = [noun, `${noun}s`, `${noun}es`, noun.replace(/y$/, 'ies')]
  return parameter === ':id' || (!!noun && forms.includes(bare(resource)))
}
