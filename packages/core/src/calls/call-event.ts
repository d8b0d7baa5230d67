import type { AnyFunction, Phase } from '@hookline/internal'
import type { HookEvent } from '../model/events.ts'
import type { HookPoint } from '../model/hook-points.ts'
import type { DispatcherState } from '../registry/dispatcher-state.ts'
import type { ListenersByPhase } from '../registry/listener-table.ts'
import type { Inner } from './around-turn.ts'
import { Attempt } from './attempt.ts'
import type { DispatchedEvent } from './dispatched-event.ts'
import { chainCause } from './error-cause.ts'
import type { ObservedCall } from './observed-call.ts'
import { classNameOf, INSPECT, toSafeJson } from './printing.ts'

/** What all calls of one hook point on one dispatcher have in common. */
export interface CallFacts {
  readonly point: HookPoint
  readonly body: AnyFunction
  readonly state: DispatcherState
  readonly listeners: ListenersByPhase
  /** Runs what lies inside all around listeners. */
  readonly inside: Inner
}

export type RunningEvent = CallEvent | DispatchedEvent

/** The event of one call. What never changes is shared, so making one is cheap. */
export class CallEvent implements HookEvent {
  phase: Phase = 'before'
  hasResult = false
  propagationStopped = false
  readonly target: unknown
  // These are only declared, because a field would be set to undefined first and then written again.
  declare args: unknown[]
  declare handler: AnyFunction
  declare observed?: ObservedCall
  /** Set once an attempt was given up on this event, so that its listeners may still write to it. */
  declare isAbandoned?: true
  /** Whether `after` and `error` have yet to finish with the promise of a synchronous method. */
  declare isFinishing?: boolean
  /** Puts back what a suspended before listener saw, once the around listeners have returned. */
  declare resume?: () => void
  declare currentAttempt?: Attempt<CallEvent>
  readonly #facts: CallFacts
  #result: unknown
  #error: unknown
  #state: Record<PropertyKey, unknown> | undefined

  constructor(facts: CallFacts, target: unknown, args: unknown[]) {
    this.#facts = facts
    this.target = target
    this.args = args
    this.handler = facts.body
  }

  get name(): string {
    return `${this.phase}:${this.service}.${this.method}`
  }

  get service(): string {
    return this.#facts.point.service
  }

  get method(): string {
    return this.#facts.point.method
  }

  get isAsync(): boolean {
    return this.#facts.point.isAsync
  }

  get dispatcher(): HookEvent['dispatcher'] {
    return this.#facts.state.dispatcher
  }

  get point(): HookPoint {
    return this.#facts.point
  }

  get listeners(): ListenersByPhase {
    return this.#facts.listeners
  }

  get inside(): Inner {
    return this.#facts.inside
  }

  /** A call without around listeners makes its one attempt only if something asks for it. */
  get attempt(): Attempt<CallEvent> {
    return (this.currentAttempt ??= new Attempt<CallEvent>(this))
  }

  get signal(): AbortSignal {
    return this.attempt.signal
  }

  get state(): Record<PropertyKey, unknown> {
    return (this.#state ??= {})
  }

  get result(): unknown {
    return this.#result
  }

  set result(value: unknown) {
    this.#result = value
    this.hasResult = true
  }

  get error(): unknown {
    return this.#error
  }

  set error(value: unknown) {
    if (this.phase === 'error') {
      chainCause(value, this.#error)
      this.dropResult()
    }
    this.#error = value
  }

  stopPropagation(): void {
    this.propagationStopped = true
  }

  /** Whether the hook point ends this call after `before`. If so, it has no result. */
  cancel(): boolean {
    const { cancelled } = this.point
    if (!cancelled?.(...this.args)) return false
    this.dropResult()
    return true
  }

  enter(phase: Phase): void {
    this.phase = phase
    this.propagationStopped = false
  }

  fail(error: unknown): void {
    this.enter('error')
    this.dropResult()
    this.#error = error
  }

  /** Forgets what an earlier attempt left. */
  restart(): void {
    this.enter('before')
    this.dropResult()
    this.#error = undefined
    this.handler = this.#facts.body
  }

  /** A copy with its own `args` and `state`, around the same objects. */
  copy(args = this.args): CallEvent {
    const copy = new CallEvent(this.#facts, this.target, [])
    copy.#result = this.#result
    copy.#error = this.#error
    copy.#state = { ...this.#state }
    return Object.assign(copy, this, { args: [...args] })
  }

  /** The event for an attempt that cannot have this one. */
  fork(args: unknown[]): CallEvent {
    const { target } = this
    const fork = this.copy(args)
    fork.isAbandoned = fork.isFinishing = fork.resume = undefined
    const copied = this.point.traits?.copyTarget?.(target, fork) ?? target
    return Object.assign(fork, {
      target: copied,
      args: args.map((it) => (it === target ? copied : it)),
    })
  }

  abandon(): CallEvent {
    // Giving up must not fail, whatever a listener has left in `args`.
    const fork = this.fork(Array.isArray(this.args) ? this.args : [])
    // A listener in mid-await may yet note a lock there, which an error listener must release.
    fork.#state = this.state
    this.isAbandoned = true
    this.point.traits?.abandonTarget?.(this.target, fork.target)
    return fork
  }

  toJSON(): unknown {
    return toSafeJson(this[INSPECT](), this.target)
  }

  /** The target is only named, since its fields may hold passwords. */
  [INSPECT](): object {
    const { name, target, args } = this
    const show = (value: unknown): unknown =>
      value && value === target ? classNameOf(value) : value
    return {
      name,
      target: classNameOf(target),
      args: args.map(show),
      ...(this.hasResult && { result: show(this.result) }),
      ...(this.phase === 'error' && { error: this.error }),
    }
  }

  dropResult(): void {
    this.#result = undefined
    this.hasResult = false
  }
}
