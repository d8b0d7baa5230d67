import { HooklineError, type EventDispatcher } from '@hookline/core'
import { refuse } from '@hookline/internal'
import { joinPaths, segmentsOf } from './path.ts'
import { Router, type Route } from './router.ts'
import type { Settings } from './settings.ts'
import type { Endpoint, Service } from './types/routes.ts'

const apiNames = new WeakMap<EventDispatcher, string[]>()

const isUnder = (name: string, prefix: string): boolean => `${name}.`.startsWith(`${prefix}.`)
const shapeOf = (path: string): string => path.replace(/:\w+/g, ':')

function clash(message: string): never {
  throw new HooklineError('ROUTE_CLASH', message)
}

/** Reserves an API's name if `setUp` succeeds. Hooks go by that prefix, so none may overlap it. */
export function claimName({ dispatcher, name }: Settings, setUp: () => void): void {
  const names = apiNames.get(dispatcher) ?? []
  const rival = names.find((it) => isUnder(it, name) || isUnder(name, it))
  if (rival) {
    clash(`The API "${name}" would share hooks with the API "${rival}". Give it another "name".`)
  }
  setUp()
  apiNames.set(dispatcher, [...names, name])
}

/** An API's services and routes. It refuses what a path or a hook could not tell apart. */
export class Directory {
  readonly router = new Router()
  readonly settings: Settings
  /** By the prefix of their hook points. */
  readonly #services = new Map<string, Service>()
  /** By the shape of their paths. */
  readonly #endpoints = new Map<string, Endpoint>()
  readonly #points = new Map<string, Endpoint>()

  constructor(settings: Settings) {
    this.settings = settings
  }

  checkService(prefix: string, path: string): void {
    if (this.#services.has(prefix)) {
      clash(`There is a service "${prefix}" already. Reach it with findService, or rename one.`)
    }
    for (const endpoint of this.#endpoints.values()) {
      refuseIfStray(endpoint, prefix, path)
    }
  }

  checkEndpoint(endpoint: Endpoint, points: readonly string[]): void {
    const { path } = endpoint
    const twin = this.#endpoints.get(shapeOf(path))
    if (twin) clash(`"${path}" matches the same requests as "${twin.path}". Change or join them.`)
    for (const point of points) {
      const namesake = this.#points.get(point)
      if (namesake) {
        clash(`"${path}" and "${namesake.path}" would both be "${point}". Give one a "name".`)
      }
    }
    for (const [prefix, service] of this.#services) refuseIfStray(endpoint, prefix, service.path)
  }

  addService(prefix: string, service: Service): void {
    this.#services.set(prefix, service)
    for (const endpoint of this.#endpoints.values()) enrol(endpoint, prefix, service)
  }

  addRoute(route: Route, points: readonly string[]): void {
    this.#endpoints.set(shapeOf(route.endpoint.path), route.endpoint)
    for (const point of points) this.#points.set(point, route.endpoint)
    // Parents come first, so the innermost service has the last word.
    for (const [prefix, service] of this.#services) enrol(route.endpoint, prefix, service)
    this.router.add(route)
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
    const endpoint =
      this.#endpoints.get(shapeOf(joinPaths(this.settings.basePath, path))) ??
      this.#endpoints.get(shapeOf(joinPaths('/', path)))
    const known = (): string => [...this.#endpoints.values()].map((it) => it.path).join(', ')
    return (
      endpoint ?? refuse(`No endpoint has the path "${path}". There are: ${known() || 'none'}.`)
    )
  }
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
