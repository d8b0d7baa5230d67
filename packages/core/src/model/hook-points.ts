import type { AnyFunction, PointTraits } from '@hookline/internal'

/** A method or function whose calls run listeners. */
export interface HookPoint {
  readonly service: string
  readonly method: string
  /** The `service.method` names that it answers to, from the farthest ancestor's to its own. */
  readonly names: readonly string[]
  /** Those of `names` that a pattern can match: not an ancestor's that lacks the method. */
  readonly declaredNames: readonly string[]
  /** What the method was called before it was renamed. `names` has each of these too. */
  readonly oldMethods?: readonly string[]
  readonly isAsync: boolean
  /** Whether it is an async generator, whose first item can wait for the before listeners. */
  readonly isStream: boolean
  readonly source: string
  readonly cancelled?: AnyFunction
  readonly traits?: PointTraits
}

/** A service as listings show it. */
export interface ServiceInfo {
  /** The name that its events carry. */
  name: string
  /** The names of its `@Hookable` ancestors, nearest first. */
  extends: string[]
  /** Where it was declared, as `file:line:column`. */
  source: string
  /** Its hook points. */
  methods: MethodInfo[]
  /** The computed properties that `extend` gave it. */
  properties: { name: string; source: string }[]
}

/** A hook point as listings show it. */
export interface MethodInfo {
  /** The last segment of its events' names. */
  name: string
  /** Whether listeners are awaited. Where functions share the name: whether one is async. */
  async: boolean
  /** The line of the `@Hookable`, `extend` or `hook` that made it a hook point. */
  source: string
  /** The names that it had before it was renamed, if any. Listeners on them still run. */
  oldNames?: string[]
}
