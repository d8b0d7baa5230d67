import type { ParseId } from './ids.ts'
import { isParameter } from './path.ts'
import type { Method, RequestContext, Verb } from './types/context.ts'
import type { Endpoint } from './types/routes.ts'

/** A hook point. Its `this` is the context too, which no listener can replace. */
export type Point = (this: RequestContext, context: RequestContext) => Promise<unknown>

/** What one verb of an endpoint does. */
export interface Action {
  readonly endpoint: Endpoint
  readonly verb: Verb
  readonly method: Method | undefined
  /** The name of its hook point. */
  readonly name: string
  readonly point: Point
  /** Whether its body stays unparsed. */
  readonly isRaw: boolean
  /** Whether it creates items that can be read below its path. */
  readonly isLocatable: boolean
}

/** One path. Endpoints may add verbs to a resource's, which stays its `endpoint`. */
export interface Route {
  endpoint: Endpoint
  readonly actions: Map<string, Action>
  /** The value of the `Allow` header. */
  allow: string
  /** Set on the two paths of a resource. */
  resource: { readonly parseId?: ParseId } | undefined
}

/** A node of the tree of paths, which has a level for each segment. */
interface PathNode {
  /** By the next segment. All parameters share the key `PARAMETER`, whatever their names. */
  readonly children: Map<string, PathNode>
  /** Set where a path ends. */
  leaf?: { route: Route; parameters: { name: string; index: number }[] }
}

/** No segment can be mistaken for it. */
const PARAMETER = '/'

/**
 * Finds the one route for a path, whatever the verb and the order of declaration. A general router
 * collects every route that matches, which would take a tenth of a simple request's time.
 */
export class Router {
  readonly #root: PathNode = { children: new Map() }
  /** Routes without parameters, which always win and so need no search. */
  readonly #plain = new Map<string, Route>()

  add(route: Route): void {
    const { path } = route.endpoint
    const segments = path.split('/')
    const parameters = segments.flatMap((it, index) =>
      isParameter(it) ? { name: it.slice(1), index } : [],
    )
    if (parameters.length === 0) this.#plain.set(path, route)
    else segments.reduce(childFor, this.#root).leaf = { route, parameters }
  }

  match(path: string): { route: Route; params: Record<string, string> } | undefined {
    const plain = this.#plain.get(path)
    if (plain) return { route: plain, params: {} }

    const segments = path.split('/')
    const leaf = search(this.#root, segments, 0)
    if (!leaf) return undefined
    const params: Record<string, string> = {}
    for (const { name, index } of leaf.parameters) {
      const value = segments[index]!
      params[name] = value.includes('%') ? decodeURIComponent(value) : value
    }
    return { route: leaf.route, params }
  }
}

function childFor({ children }: PathNode, segment: string): PathNode {
  const key = isParameter(segment) ? PARAMETER : segment
  const child = children.get(key) ?? { children: new Map() }
  children.set(key, child)
  return child
}

/** From left to right, a plain segment beats a parameter, unless it leads to no route. */
function search(node: PathNode | undefined, segments: string[], index: number): PathNode['leaf'] {
  const segment = segments[index]
  if (!node || segment === undefined) return node?.leaf
  const leaf = search(node.children.get(segment), segments, index + 1)
  // A parameter is never empty.
  if (leaf || segment === '') return leaf
  return search(node.children.get(PARAMETER), segments, index + 1)
}
