import { isRedeclaration, splitEvent, splitPoint, type Origin } from '@hookline/internal'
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
  /** Only a class has one. */
  readonly origin?: Origin
  readonly ancestors?: readonly Declaration[]
  /** Where a class's own option sends the calls of unattached instances. */
  readonly option?: { readonly dispatcher: object } | undefined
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
    const { name, origin } = declaration
    const namesakes = this.#byName.get(name) ?? new Set()
    // An instance of a class that has since been reloaded may still be attached.
    if ([...namesakes].some((it) => it === declaration || isRedeclaration(origin, it.origin)))
      return
    for (const earlier of namesakes) {
      if (isRedeclaration(earlier.origin, origin)) namesakes.delete(earlier)
    }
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

  bypasses(): Bypass[] {
    return this.names().flatMap((name) => this.named(name).flatMap((it) => it.bypasses?.() ?? []))
  }

  /** The names that an event goes by: its hook point's ancestors', then its own. */
  namesOf(event: string): Names {
    const [phase, subject] = splitEvent(event)
    if (!phase) return namesOfEvent(event)
    const [service, method] = splitPoint(subject)
    const all = this.named(service).map(({ points }) => points)
    const point =
      all.find((points) => points.has(method))?.get(method) ??
      all.flatMap((points) => [...points.values()]).find((it) => it.oldMethods?.includes(method))
    return point ? namesInPhase(phase, point) : namesOfEvent(event)
  }

  describe(name: string): ServiceInfo {
    const declarations = this.named(name)
    const methods = new Map<string, MethodInfo>()
    for (const point of declarations.flatMap((it) => [...it.points.values()])) {
      const { method, isAsync, source, oldMethods = [] } = point
      const renaming = oldMethods[0] && { oldNames: [...oldMethods] }
      if (methods.get(method)?.async) continue
      methods.set(method, { name: method, async: isAsync, source, ...renaming })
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
