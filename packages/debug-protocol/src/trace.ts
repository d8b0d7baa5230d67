// What the tracer records: plain JSON, the same in the process and over HTTP. Durations and
// offsets are in milliseconds. A field that does not apply is absent.

import type { Phase } from '@hookline/core'

/** A value that was recorded because the tracer has `values: true`: bounded, and masked. */
export type TracedValue =
  null | boolean | number | string | TracedValue[] | { [key: string]: TracedValue }

/** One call of a hook point, or one custom event. */
export interface TracedCall {
  /** Unique within its tracer, and rising with the start of calls. */
  id: number
  /** The hook point, such as `users.create`, or the custom event. */
  name: string
  /** `event` for a custom event. */
  kind: 'call' | 'event'
  /** When it began, in milliseconds since 1970. */
  startedAt: number
  /** When it began, counted from the start of the outermost call. */
  start: number
  /** How long its caller waited. Absent while it runs. */
  duration?: number
  /** While it runs: how long it had run when the trace was read. */
  elapsed?: number
  /** A call that an error listener recovered has `returned`. */
  outcome: 'running' | 'returned' | 'threw'
  /** What it threw. */
  error?: TracedError
  /** For an outermost call: it threw, or a call nested in it did, or a background listener failed. */
  failed?: true
  /** For an outermost call: the tracer's `changes` was off, so its steps list none. */
  uncompared?: true
  /** For a request to `hookline/rest`. */
  request?: {
    /** Such as `GET`. */
    verb: string
    /** The path that its route was declared with, such as `/users/:id`. Absent if none matched. */
    path?: string
    /** The status of the answer. Absent until there is one, and for a call without HTTP. */
    status?: number
  }
  /** Its listeners and its body in the order they were reached, the skipped ones in their place. */
  steps: TracedStep[]
  /** How many steps were left out to bound memory. */
  omittedSteps?: number
  /** For an outermost call: the call whose timer, callback or unawaited work started it later. */
  origin?: { id: number; name: string }
  /** With `values`: the arguments as the caller passed them. */
  args?: TracedValue
  /** With `values`: a custom event's payload as it was dispatched. */
  payload?: TracedValue
  /** With `values`: what the caller got. */
  result?: TracedValue
}

/** One run, or one skip, of a listener or of the body. A retry repeats the steps inside it. */
export interface TracedStep {
  /** `body` is the method or its replacement; `event` is a listener of a custom event. */
  phase: Phase | 'body' | 'event'
  /** Absent for the body. */
  listener?: TracedListener
  /** How many around listeners enclose it. */
  depth: number
  /** When it began or was skipped, counted from the start of the outermost call. */
  start: number
  /** An around listener's includes the steps inside it. Absent if it is skipped or still runs. */
  duration?: number
  /** While it runs: how long it had run when the trace was read. */
  elapsed?: number
  /** `refused` is a guard that returned `false`, an error or a response. */
  outcome: 'running' | 'returned' | 'threw' | 'refused' | 'skipped'
  /** Why it was skipped. */
  skipped?: SkippedBecause
  /** What it threw. */
  error?: TracedError
  /** It called `stopPropagation()`. */
  stopped?: true
  /** It began after its attempt was given up, so it had no part in the answer. */
  givenUp?: true
  /** What it changed. */
  changes: TracedChange[]
  /** How many changes were left out to bound memory. */
  omittedChanges?: number
  /** A value was larger than the snapshot's bounds, so a change beyond them would not be seen. */
  partial?: true
  /** The calls and custom events that it made, across awaits. */
  calls: TracedCall[]
  /** How many of those were left out to bound memory. */
  omittedCalls?: number
}

/**
 * Why a step did not run: its `when` said no, it is for another `target`, it is a `once` listener
 * that has run, an earlier listener `stopped` the phase, something earlier `threw` or refused,
 * (for the body) a before listener assigned the `result`, or the call was `cancelled`.
 */
export type SkippedBecause =
  'when' | 'target' | 'once' | 'stopped' | 'threw' | 'result' | 'cancelled'

/** A listener as a trace names it. */
export interface TracedListener {
  /** Its `id` in the dispatcher's listings. */
  id: number
  /** The name or pattern that it was registered for. */
  event: string
  /** Its name in listings. */
  name: string
  /** Higher runs first. */
  priority: number
  /** Where it was registered, as `file:line:column`. */
  source: string
  /** Whether no stop skips it. */
  guard: boolean
  /** Whether the call goes on without it, so that its step may end after the call. */
  background: boolean
}

/** A difference between what a step was given and what it left. */
export interface TracedChange {
  /** Starts with `args`, `result`, `handler`, `error` or `payload`: `args[0].email`. */
  path: string
  /** A result that a before listener assigns is `added`. */
  kind: 'added' | 'changed' | 'removed'
  /** With `values`: what was there. */
  before?: TracedValue
  /** With `values`: what is there now. */
  after?: TracedValue
}

/** An error without its stack. */
export interface TracedError {
  /** Such as `TypeError`. For a thrown value that is no error, its type. */
  name: string
  /** Its `code`, if it has one. */
  code?: string | number
  /** Only with `values`, since a message can quote them, or for `DEPTH_LIMIT`. */
  message?: string
  /** The line that threw, as `file:line:column`: the stack's first outside `node_modules`, if any. */
  source?: string
}

/** A listener that has run since the tracer was started or reset. */
export interface CalledListener extends TracedListener {
  /** How often it ran. */
  count: number
  /** The time of all its finished runs. */
  duration: number
  /** How often it threw or refused. An error that only passes through an around listener is not its. */
  failures: number
  /** Its longest finished run. Like the percentiles, it is 0 until a run has finished. */
  max: number
  /** Half of its finished runs took at most this long, within 10%. */
  p50: number
  /** The same for 95% of them. */
  p95: number
  /** The same for 99% of them. */
  p99: number
}

/** The lists of `GET /traces/NAME`. Each answers with an array of outermost calls. */
export type CallList = 'recent' | 'failed' | 'slowest' | 'running'

/** The answer of `GET /traces/listeners`. */
export type Tallies = Omit<Traces, 'calls'>

/** The answer of `GET /tracer`, and of `PUT /tracer` with `{ changes }`. */
export interface TracerState {
  changes: boolean
  /** How many calls each list holds. */
  counts: Record<CallList, number>
  /** Each rises when its list changes, so that a reader can spare itself the list until then. */
  versions: Record<'failed' | 'slowest', number>
}

/**
 * The answer of `GET /traces`. If the handler has no tracer, the answer is 404 with
 * `{ code: 'NO_TRACER', message }`.
 */
export interface Traces {
  /** The last outermost calls, oldest first, those that still run too. */
  calls: TracedCall[]
  called: CalledListener[]
  /** The registered listeners that have not run. */
  notCalled: TracedListener[]
  /** The hook points and custom events that were emitted with no listener. */
  orphaned: string[]
}

/**
 * The server-sent events of `GET /stream`, by name: `event: NAME`, then one `data:` line of JSON.
 * A comment line is sent as a heartbeat every 15 seconds. Nothing is replayed, so read `/traces`
 * after `ready`. The stream ends when its reader falls too far behind or the tracer stops. Without
 * a tracer, or with a stopped one, it still answers 200 and tells of `wiring`.
 */
export interface StreamEvents {
  /** Always first. `limit` is how many calls the tracer keeps, or 0 without one. */
  ready: { tracing: boolean; values: boolean; limit: number }
  /** An outermost call ended. It comes again, under the same `id`, when work that outlasted it ends. */
  call: TracedCall
  /** Listeners or services changed, so listings are stale. A burst of changes is told once. */
  wiring: Record<string, never>
  /** `tracer.reset()` was called. */
  reset: Record<string, never>
}
