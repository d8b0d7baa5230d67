import type { AnyFunction } from '@hookline/internal'
import type { AnyEvent } from './events.ts'

/** How a listener is ordered, selected and run. */
export interface ListenerOptions<Event = AnyEvent> {
  /** Higher runs first. Default: 0. */
  priority?: number
  /** Its name in listings, errors, `runBefore` and `runAfter`. Default: the function's name. */
  name?: string
  /** Runs it a single time. */
  once?: boolean
  /** Removes it on abort. */
  signal?: AbortSignal
  /** Runs it only for the events that pass. */
  when?: (event: Event) => boolean
  /** Runs it only for calls on this instance. */
  target?: object
  /** Names of listeners that it must precede, whatever their priority. */
  runBefore?: string | readonly string[]
  /** Names of listeners that it must follow, whatever their priority. */
  runAfter?: string | readonly string[]
  /** No stop skips it, and returning `false` or an error fails the call. */
  guard?: boolean
  /** It is not awaited, gets a copy of the event, and fails to the dispatcher's `onError`. */
  background?: boolean
  /** Where listings say it was registered. Default: the calling line. See `callerOf`. */
  source?: string
  /** Facts that listings show beside it. */
  labels?: Readonly<Record<string, string | number | boolean>>
}

/** A listener as listings show it. */
export interface ListenerInfo {
  /** Unique within its dispatcher, and rising with registration. */
  id: number
  /** The name or pattern that it was registered for. */
  event: string
  /** Its `name` option, `Class.method`, or the function's name. */
  name: string
  /** Higher runs first. */
  priority: number
  /** Where it was registered, as `file:line:column`. */
  source: string
  /** The function itself. */
  listener: AnyFunction
  /** Whether it runs a single time. */
  once: boolean
  /** Whether no stop skips it. */
  guard: boolean
  /** Whether the call goes on without it. */
  background: boolean
  /** Whether it has a `when`. */
  conditional: boolean
  /** The one instance that it is for, if any. */
  target: object | undefined
  /** Names of listeners that it precedes. */
  runBefore: string[]
  /** Names of listeners that it follows. */
  runAfter: string[]
  /** Its `labels` option. */
  labels: Record<string, string | number | boolean>
  /** The name of its group, if it was added inside `dispatcher.group`. */
  group?: string | undefined
  /** In the listing of a renamed hook point: the old method name, if only that reaches it. */
  oldMethod?: string | undefined
}

/** Where an error came from that had no caller to be thrown to. */
export interface Failure {
  /** The event that was being handled, if any. */
  event?: AnyEvent
  /** The listener that failed, if any. */
  listener?: ListenerInfo
}
