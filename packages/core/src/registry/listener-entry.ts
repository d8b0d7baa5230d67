import { ALWAYS_PASSES, type AnyFunction } from '@hookline/internal'
import type { AnyEvent } from '../model/events.ts'
import type { ListenerInfo, ListenerOptions } from '../model/listeners.ts'
import { namesIn } from './listener-options.ts'
import type { Registration } from './registration.ts'

/** What to call: a function, or a method of an object that is looked up when it is needed. */
export interface Callee {
  readonly fn: AnyFunction
  readonly member?: { readonly key: PropertyKey; readonly resolve: (event: AnyEvent) => unknown }
}

/** One listener under one name: a row of the listener table. */
export interface ListenerEntry extends Callee {
  readonly id: number
  readonly event: string
  readonly name: string
  readonly source: string
  readonly options: Readonly<ListenerOptions>
  readonly registration: Registration
  /** Whether it is a function with no option that could skip it or move it to the background. */
  readonly isBare: boolean
  /** Set on a hook point's copy of an entry that reaches it only by a name that it once had. */
  readonly oldMethod?: string
}

export function describeListener(entry: ListenerEntry): ListenerInfo {
  const { id, event, name, source, fn, options, registration, oldMethod } = entry
  return {
    id,
    event,
    name,
    priority: options.priority ?? 0,
    source,
    listener: fn,
    once: !!options.once,
    guard: !!options.guard,
    background: !!options.background,
    conditional: !!options.when,
    target: options.target,
    runBefore: namesIn(options.runBefore),
    runAfter: namesIn(options.runAfter),
    labels: { ...options.labels },
    group: registration.group,
    oldMethod,
  }
}

/** Whether a listener has a `when` that can skip it for a call of this hook point. */
export function isConditionalAt({ options: { when } }: ListenerEntry, point: string): boolean {
  return !!when && !(Reflect.get(when, ALWAYS_PASSES) as AnyFunction | undefined)?.(point)
}

/** How messages name a listener. */
export const mentionListener = (entry: ListenerEntry, event = entry.event): string =>
  `Listener "${entry.name}" (${entry.source}) on "${event}"`
