import { splitEvent, splitPoint } from '@hookline/internal'
import type { HookPoint, MethodInfo, ServiceInfo } from '../model/hook-points.ts'
import type { ChangeFeed } from './change-feed.ts'
import { namesInPhase, namesOfEvent, type Names } from './listener-table.ts'

/** A member of a class whose calls do not run the listeners that they seem to. */
export interface Bypass {
  /** The member, as `service.method`. */
  readonly member: string
  /** The names whose guards one would expect it to run. */
  readonly expected: Names
  /** The hook point that it is instead, if any. */
  readonly actual?: Names | undefined
  /** Why, and the cure. */
  readonly reason: string
}

/** What declares hook points: a class, or the `hook()` calls under one service name. */
export interface Declaration {
  readonly name: string
  readonly source: string
  readonly points: Map<string, HookPoint>
  readonly ancestors?: readonly Declaration[]
  /** The source of each computed property. Only a class has them. */
  readonly properties?: ReadonlyMap<string, string>
  /** The ways in which a call can reach a hook point's body and miss its listeners. */
  bypasses?(): Bypass[]
}

/** The hook points that a dispatcher knows. Calls never consult it; listings and checks do. */
export class Catalog {
  readonly #byName = new Map<string, Set<Declaration>>()
  readonly #changes: ChangeFeed

  constructor(changes: ChangeFeed) {
    this.#changes = changes
  }

  add(declaration: Declaration): void {
    const { name } = declaration
    const namesakes = this.#byName.get(name) ?? new Set()
    if (namesakes.has(declaration)) return
    this.#byName.set(name, namesakes.add(declaration))
    this.#announce(name)
  }

  delete(declaration: Declaration): void {
    const namesakes = this.#byName.get(declaration.name)
    if (namesakes?.delete(declaration) && !namesakes.size) this.#byName.delete(declaration.name)
  }

  /** Records a `hook()` point once for each name, so that declaring it again costs no memory. */
  addFunction(point: HookPoint): void {
    const { service: name, method, source } = point
    const declaration = this.named(name).find(({ properties }) => !properties)
    if (!declaration) return this.add({ name, source, points: new Map([[method, point]]) })

    const known = declaration.points.get(method)
    if (known && (known.isAsync || !point.isAsync)) return
    declaration.points.set(method, point)
    this.#announce(name)
  }

  #announce(name: string): void {
    this.#changes.tell('serviceAdded', () => this.describe(name))
  }

  names(): string[] {
    return [...this.#byName.keys()]
  }

  named(name: string): Declaration[] {
    return [...(this.#byName.get(name) ?? [])]
  }

  points(): HookPoint[] {
    return this.names().flatMap((name) => this.named(name).flatMap((it) => [...it.points.values()]))
  }

  /** The names that an event goes by: its hook point's ancestors', then its own. */
  namesOf(event: string): Names {
    const [phase, subject] = splitEvent(event)
    if (!phase) return namesOfEvent(event)
    const [service, method] = splitPoint(subject)
    const point = this.named(service)
      .find(({ points }) => points.has(method))
      ?.points.get(method)
    return point ? namesInPhase(phase, point) : namesOfEvent(event)
  }

  describe(name: string): ServiceInfo {
    const declarations = this.named(name)
    const methods = new Map<string, MethodInfo>()
    for (const { method, isAsync, source } of declarations.flatMap((it) => [
      ...it.points.values(),
    ])) {
      if (!methods.get(method)?.async) methods.set(method, { name: method, async: isAsync, source })
    }
    return {
      name,
      extends: declarations.flatMap(({ ancestors = [] }) => ancestors.map((it) => it.name)),
      source: declarations[0]?.source ?? 'unknown',
      methods: [...methods.values()],
      properties: declarations.flatMap(({ properties = [] }) =>
        [...properties].map(([name, source]) => ({ name, source })),
      ),
    }
  }
}
