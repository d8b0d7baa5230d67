import type { AnyFunction, Phase } from '@hookline/internal'
import type { HookEvent } from '../model/events.ts'
import type { HookPoint } from '../model/hook-points.ts'
import type { DispatcherState } from '../registry/dispatcher-state.ts'
import type { ObservedCall } from './observed-call.ts'

/** What all calls of one hook point on one dispatcher have in common. */
export interface CallFacts {
  readonly point: HookPoint
  readonly body: AnyFunction
  readonly state: DispatcherState
}

/** The event of one call. What never changes is shared, so making one is cheap. */
export class CallEvent implements HookEvent {
  phase: Phase = 'before'
  hasResult = false
  propagationStopped = false
  // These are only declared, because a field would be set to undefined first and then written again.
  declare readonly target: unknown
  declare args: unknown[]
  declare handler: AnyFunction
  declare observed?: ObservedCall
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
      chain(value, this.#error)
      this.#dropResult()
    }
    this.#error = value
  }

  stopPropagation(): void {
    this.propagationStopped = true
  }

  /** Whether the hook point ends this call after `before`. If so, it has no result. */
  cancel(): boolean {
    if (!this.#facts.point.cancelled?.(...this.args)) return false
    this.#dropResult()
    return true
  }

  enter(phase: Phase): void {
    this.phase = phase
    this.propagationStopped = false
  }

  fail(error: unknown): void {
    this.enter('error')
    this.#dropResult()
    this.#error = error
  }

  /** Forgets what an earlier attempt left. */
  restart(): void {
    this.#dropResult()
    this.#error = undefined
    this.handler = this.#facts.body
  }

  copy(): CallEvent {
    const copy = new CallEvent(this.#facts, this.target, [])
    copy.#result = this.#result
    copy.#error = this.#error
    copy.#state = { ...this.#state }
    return Object.assign(copy, this, { args: [...this.args] })
  }

  #dropResult(): void {
    this.#result = undefined
    this.hasResult = false
  }
}

/** Keeps the replaced error as the cause of the new one, unless that would close a loop. */
function chain(error: unknown, cause: unknown): void {
  if (!(error instanceof Error) || 'cause' in error) return
  const causes = new Set([cause])
  for (const link of causes) if (link instanceof Error) causes.add(link.cause)
  if (causes.has(error)) return
  Reflect.defineProperty(error, 'cause', { value: cause, writable: true, configurable: true })
}
