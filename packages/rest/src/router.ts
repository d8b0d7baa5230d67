import { TrieRouter } from 'hono/router/trie-router'
import type { ParseId } from './ids.ts'
import { isParameter, segmentsOf } from './path.ts'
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

interface Candidate {
  route: Route
  parameters: string[]
  /** A digit for each segment. The lowest wins, so a plain segment beats a parameter. */
  rank: string
}

/** Finds the one route for a path, whatever the verb and the order of declaration. */
export class Router {
  // Of Hono's routers, the one that takes any set of paths, also after its first match.
  readonly #trie = new TrieRouter<Candidate>()
  /** Routes without parameters, which always win and so need no search. */
  readonly #plain = new Map<string, Route>()

  add(route: Route): void {
    const { path } = route.endpoint
    const segments = segmentsOf(path)
    const parameters = segments.filter(isParameter).map((it) => it.slice(1))
    const rank = segments.map((it) => Number(isParameter(it))).join('')
    if (parameters.length === 0) this.#plain.set(path, route)
    else this.#trie.add('ALL', path, { route, parameters, rank })
  }

  match(path: string): { route: Route; params: Record<string, string> } | undefined {
    const plain = this.#plain.get(path)
    if (plain) return { route: plain, params: {} }

    let best: [Candidate, Record<string, string>] | undefined
    for (const match of this.#trie.match('ALL', path)[0] as NonNullable<typeof best>[]) {
      const [{ rank, parameters }, values] = match
      // The text ":id" in a request also matches as a plain segment, with no value.
      if ((!best || rank < best[0].rank) && parameters.every((it) => values[it])) best = match
    }
    if (!best) return undefined

    const [{ route, parameters }, values] = best
    const params: Record<string, string> = {}
    for (const name of parameters) {
      const value = values[name] ?? ''
      params[name] = value.includes('%') ? decodeURIComponent(value) : value
    }
    return { route, params }
  }
}
