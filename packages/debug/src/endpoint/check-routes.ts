import type { EventDispatcher, Phase } from '@hookline/core'
import type { RunOrder } from '@hookline/debug-protocol'
import { aPointPattern, phaseOf, phases, seamsOf } from '@hookline/internal'
import { Hono } from 'hono'
import { failure } from './error-response.ts'
import { onlyGet } from './listing-routes.ts'
import { listenerJson } from './listings.ts'

/** What the command and the page check an application with. Unlike the listings, these may change. */
export function checkRoutes(dispatcher: EventDispatcher): Hono {
  return new Hono()
    .get('/checks', ({ req }) => checks(dispatcher, new URL(req.url).searchParams))
    .all(onlyGet)
    .get('/run-order', () => Response.json(runOrderOf(dispatcher)))
    .all(onlyGet)
}

/** `?strict=true&points=admin.*&guard=authorize`, with any number of such pairs. */
function checks(dispatcher: EventDispatcher, query: URLSearchParams): Response {
  const strict = query.get('strict') ?? 'false'
  if (strict !== 'true' && strict !== 'false') {
    return failure(400, 'INVALID_ARGUMENT', '"strict" must be true or false.')
  }
  const guards = query.getAll('guard')
  const require = query.getAll('points').map((points, at) => ({ points, guard: guards[at] ?? '' }))
  const [expected, isPoints] = aPointPattern
  if (guards.length > require.length || !require.every((it) => isPoints(it.points) && it.guard)) {
    const message = `Each "points" must be ${expected}, and needs the name of a "guard".`
    return failure(400, 'INVALID_ARGUMENT', message)
  }
  const problems = dispatcher.verify({ strict: strict === 'true', require })
  return Response.json(problems.map(({ code, message, warning }) => ({ code, message, warning })))
}

/** Made in one go, so that no change of listeners falls between two hook points. */
function runOrderOf(dispatcher: EventDispatcher): RunOrder {
  const table = dispatcher.getListeners()
  const idsOf = (event: string): number[] => dispatcher.getListeners(event).map(({ id }) => id)
  const phasesOf = (point: string): Record<Phase, number[]> =>
    Object.fromEntries(phases.map((it) => [it, idsOf(`${it}:${point}`)])) as Record<Phase, number[]>
  const conditionalAt = (point: string): number[] =>
    phases.flatMap((it) => seamsOf(dispatcher).conditionalAt(it, point))

  return {
    listeners: Object.values(table)
      .flat()
      .map((it) => ({ ...listenerJson(it), priority: String(it.priority) })),
    points: dispatcher.getServices().flatMap((service) =>
      service.methods.map(({ name, oldNames = [] }) => ({
        name: `${service.name}.${name}`,
        oldNames: oldNames.map((it) => `${service.name}.${it}`),
        phases: phasesOf(`${service.name}.${name}`),
        conditional: conditionalAt(`${service.name}.${name}`),
      })),
    ),
    events: Object.keys(table)
      .filter((name) => !phaseOf(name))
      .map((name) => ({ name, ids: idsOf(name) })),
  }
}
