// Hooks go by name, and people by path. A strict verify reports where the two part.
import type { ListenerInfo } from '@hookline/core'
import { matches, splitEvent } from '@hookline/internal'
import type { Directory } from './directory.ts'
import { fits } from './hook-scope.ts'
import { isParameter, segmentsOf } from './path.ts'
import type { Action, Route } from './router.ts'
import type { Service } from './types/routes.ts'

interface Finding {
  code: string
  message: string
}

export function* findMissedGuards(directory: Directory): Generator<Finding> {
  const { dispatcher, basePath } = directory.settings
  const routes = directory.routes()
  const guards = Object.values(dispatcher.getListeners())
    .flat()
    .filter((it) => it.guard && !it.labels.companion)

  function* report(expected: ListenerInfo[], action: Action, cure: string): Generator<Finding> {
    // Another entry of the same plugin, which the guarded routes have too, has other settings.
    const isBroader = ({ id, labels }: ListenerInfo, guard: ListenerInfo): boolean =>
      !!labels.plugin && id !== guard.id && expected.some((it) => it.id === id)
    for (const guard of expected.filter(({ labels }) => fits(labels, action))) {
      const running = dispatcher
        .getListeners(`${splitEvent(guard.event)[0]}:${action.name}`)
        .filter((it) => !isBroader(it, guard))
      if (running.some((it) => isSameGuard(it, guard) && fits(it.labels, action))) continue
      yield {
        code: 'MISSED_GUARD',
        message: `The guard "${guard.name}" (${guard.source}) misses "${action.endpoint.path}", which ${cure}`,
      }
    }
  }

  for (const [prefix, service] of directory.services()) {
    if (!hasOwnSegment(service, basePath)) continue
    const outsiders = routes
      .filter(({ endpoint }) => liesBelow(endpoint.path, service.path))
      .flatMap(actionsOf)
      .filter(({ name }) => !name.startsWith(`${prefix}.`))
    for (const action of outsiders) {
      const nameInside = `${prefix}.${action.name}`
      yield* report(
        guards.filter(({ event }) => matches(splitEvent(event)[1], nameInside)),
        action,
        `lies below the service "${prefix}" but is named "${action.endpoint.name}". Declare it on that service, or give it the guard too.`,
      )
    }
  }

  for (const route of routes) {
    const own = actionsOf(route).filter(({ endpoint }) => endpoint === route.endpoint)
    for (const action of actionsOf(route).filter((it) => !own.includes(it))) {
      const isOnAll = (guard: ListenerInfo): boolean =>
        own.every(({ name }) => guards.some((it) => isSameGuard(it, guard) && isOn(it, name)))
      yield* report(
        guards.filter((it) => own[0] && isOn(it, own[0].name) && isOnAll(it)),
        action,
        `serves ${action.verb} by an endpoint of its own. Put the guard on the resource, or on that endpoint too.`,
      )
    }
  }
}

const actionsOf = (route: Route): Action[] => [...new Set(route.actions.values())]

const isOn = ({ event }: ListenerInfo, point: string): boolean => splitEvent(event)[1] === point

/** Each request hook has a wrapper of its own, so the name must tell. */
const isSameGuard = (a: ListenerInfo, b: ListenerInfo): boolean =>
  a.name === b.name && (a.name !== 'anonymous' || a.source === b.source)

/** A service at `/` or `/:tenant` only groups routes, and claims no part of the paths. */
function hasOwnSegment({ path, parents }: Service, basePath: string): boolean {
  const inherited = segmentsOf(parents[0]?.path ?? basePath).length
  return !segmentsOf(path).slice(inherited).every(isParameter)
}

function liesBelow(path: string, servicePath: string): boolean {
  const own = segmentsOf(path)
  return segmentsOf(servicePath).every((segment, index) =>
    isParameter(segment) ? index < own.length : segment === own[index],
  )
}
