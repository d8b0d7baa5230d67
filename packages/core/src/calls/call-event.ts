import type { EventDispatcher } from './dispatcher.ts'
import type { Plan } from './plan.ts'
import type { Phase } from './names.ts'
import type { Observation } from './observation.ts'
import type { AnyFunction, HookEvent } from './types.ts'

/** The event of one call. What never changes is read from the plan, so making one is cheap. */
export class CallEvent implements HookEvent {
  phase: Phase = 'before'
  hasResult = false
  propagationStopped = false
  // Declared, or each would be written twice.
  declare readonly target: unknown
  declare args: unknown[]
  declare handler: AnyFunction
  declare observation?: Observation
  readonly #plan: Plan
  #result: unknown
  #error: unknown
  #state: Record<PropertyKey, unknown> | undefined

  constructor(plan: Plan, target: unknown, args: unknown[]) {
    this.#plan = plan
    this.target = target
    this.args = args
    this.handler = plan.body
  }

  get name(): string {
    return `${this.phase}:${this.service}.${this.method}`
  }

  get service(): string {
    return this.#plan.point.service
  }

  get method(): string {
    return this.#plan.point.method
  }

  get isAsync(): boolean {
    return this.#plan.point.isAsync
  }

  get dispatcher(): EventDispatcher {
    return this.#plan.host.dispatcher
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
    if (!this.#plan.point.cancelled?.(...this.args)) return false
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
    this.handler = this.#plan.body
  }

  copy(): CallEvent {
    const copy = new CallEvent(this.#plan, this.target, [])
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
