import { HooklineError, type EventDispatcher } from '@hookline/core'
import { isRedeclaration, processWide, refuse, type Origin } from '@hookline/internal'
import { verbs } from './hook-scope.ts'
import { joinPaths, segmentsOf } from './path.ts'
import { Router, type Action, type Route } from './router.ts'
import type { Settings } from './settings.ts'
import type { Verb } from './types/context.ts'
import type { Endpoint, Service } from './types/routes.ts'

const apis = processWide('rest.apis', () => new WeakMap<EventDispatcher, Map<string, Origin>>())

const isUnder = (name: string, prefix: string): boolean => `${name}.`.startsWith(`${prefix}.`)
const shapeOf = (path: string): string => path.replace(/:\w+/g, ':')

function clash(message: string): never {
  throw new HooklineError('ROUTE_CLASH', message)
}

/**
 * Reserves an API's name if `setUp` succeeds. Hooks go by that prefix, so none may overlap it. Hot
 * reload declares the same API again, which is no rival.
 */
export function claimName({ dispatcher, name }: Settings, origin: Origin, setUp: () => void): void {
  const others = new Map(apis.get(dispatcher))
  if (isRedeclaration(others.get(name), origin)) others.delete(name)
  const rival = [...others.keys()].find((it) => isUnder(it, name) || isUnder(name, it))
  if (rival) {
    clash(`The API "${name}" would share hooks with the API "${rival}". Give it another "name".`)
  }
  setUp()
  apis.set(dispatcher, others.set(name, origin))
}

/** An API's services and routes. It refuses what a path or a hook could not tell apart. */
export class Directory {
  readonly router = new Router()
  readonly settings: Settings
  /** By the prefix of their hook points. */
  readonly #services = new Map<string, Service>()
  /** By the shape of their paths. */
  readonly #routes = new Map<string, Route>()
  readonly #endpoints: Endpoint[] = []
  /** By the names of their hook points. */
  readonly #actions = new Map<string, Action>()

  constructor(settings: Settings) {
    this.settings = settings
  }

  services(): Iterable<[prefix: string, service: Service]> {
    return this.#services
  }

  routes(): Route[] {
    return [...this.#routes.values()]
  }

  /** The route that was declared with this path, whatever its parameters are named. */
  routeAt(path: string): Route | undefined {
    return this.#routes.get(shapeOf(path))
  }

  actionAt(point: string): Action | undefined {
    return this.#actions.get(point)
  }

  checkService(prefix: string, path: string): void {
    if (this.#services.has(prefix)) {
      clash(`There is a service "${prefix}" already. Reach it with findService, or rename one.`)
    }
    for (const endpoint of this.#endpoints) refuseIfStray(endpoint, prefix, path)
  }

  checkEndpoint(
    endpoint: Endpoint,
    points: readonly string[],
    served: readonly Verb[],
    resource: Route['resource'],
  ): void {
    const { path } = endpoint
    const twin = this.routeAt(path)
    if (twin) checkSharing(twin, path, served, resource)
    for (const point of points) {
      const namesake = this.actionAt(point)?.endpoint
      if (namesake) {
        clash(`"${path}" and "${namesake.path}" would both be "${point}". Give one a "name".`)
      }
    }
    for (const [prefix, service] of this.#services) refuseIfStray(endpoint, prefix, service.path)
  }

  addService(prefix: string, service: Service): void {
    this.#services.set(prefix, service)
    for (const endpoint of this.#endpoints) enrol(endpoint, prefix, service)
  }

  addEndpoint(endpoint: Endpoint, actions: Map<Verb, Action>, resource: Route['resource']): void {
    this.#endpoints.push(endpoint)
    // Parents come first, so the innermost service has the last word.
    for (const [prefix, service] of this.#services) enrol(endpoint, prefix, service)

    const route = this.routeAt(endpoint.path) ?? this.#addRoute(endpoint)
    if (resource) Object.assign(route, { endpoint, resource })
    for (const [verb, action] of actions) {
      route.actions.set(verb, action)
      this.#actions.set(action.name, action)
    }
    route.allow = [...verbs.filter((it) => route.actions.has(it)), 'OPTIONS'].join(', ')
  }

  #addRoute(endpoint: Endpoint): Route {
    const route: Route = { endpoint, actions: new Map(), allow: '', resource: undefined }
    this.#routes.set(shapeOf(endpoint.path), route)
    this.router.add(route)
    return route
  }

  // These two throw, since `find(…)?.before(guard)` with a misspelt name would guard nothing.
  findService(name: string): Service {
    const root = `${this.settings.name}.`
    const namesakes = [...this.#services.values()].filter((it) => it.name === name)
    const service = this.#services.get(root + name) ?? (namesakes[1] ? undefined : namesakes[0])
    const known = (): string =>
      [...this.#services.keys()].map((it) => it.slice(root.length)).join(', ')
    return service ?? refuse(`"${name}" names no one service. There are: ${known() || 'none'}.`)
  }

  findEndpoint(path: string): Endpoint {
    const route =
      this.routeAt(joinPaths(this.settings.basePath, path)) ?? this.routeAt(joinPaths('/', path))
    const known = (): string =>
      this.routes()
        .map((it) => it.endpoint.path)
        .join(', ')
    return (
      route?.endpoint ??
      refuse(`No endpoint has the path "${path}". There are: ${known() || 'none'}.`)
    )
  }
}

/** Only a resource shares its paths, with endpoints that serve other verbs. */
function checkSharing(
  twin: Route,
  path: string,
  served: readonly Verb[],
  resource: Route['resource'],
): void {
  const taken = twin.endpoint.path
  const start = `"${path}" matches the same requests as "${taken}"`
  if (!twin.resource === !resource) clash(`${start}. Change or join them.`)
  const verb = served.find((it) => twin.actions.has(it))
  if (verb) clash(`${start}, and both serve ${verb}. Drop one handler, or change a path.`)
  if (path !== taken) clash(`${start}. To share the path, name its parameters alike.`)
}

/** A service's hooks go by name, so an endpoint that is named into it belongs to it. */
function enrol(endpoint: Endpoint, prefix: string, service: Service): void {
  if (isUnder(endpoint.name, prefix)) Object.assign(endpoint, { service })
}

/** That would be a surprise for an endpoint whose path lies outside the service's. */
function refuseIfStray({ name, path }: Endpoint, prefix: string, servicePath: string): void {
  if (!isUnder(name, prefix)) return
  const own = segmentsOf(shapeOf(path))
  if (segmentsOf(shapeOf(servicePath)).every((segment, index) => segment === own[index])) return
  clash(
    `The hooks of the service "${prefix}" would catch "${path}", which is named "${name}" but lies outside "${servicePath}". Give the endpoint another "name".`,
  )
}
