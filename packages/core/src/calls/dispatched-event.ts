import type { EventDispatcher } from './dispatcher.ts'
import type { Observation } from './observation.ts'
import type { PayloadEvent } from './types.ts'

/** A custom event. */
export class DispatchedEvent implements PayloadEvent {
  readonly name: string
  payload: unknown
  readonly dispatcher: EventDispatcher
  readonly isAsync: boolean
  propagationStopped = false
  declare observation?: Observation

  constructor(dispatcher: EventDispatcher, name: string, payload: unknown, isAsync: boolean) {
    this.name = name
    this.payload = payload
    this.dispatcher = dispatcher
    this.isAsync = isAsync
  }

  stopPropagation(): void {
    this.propagationStopped = true
  }

  copy(): DispatchedEvent {
    const copy = new DispatchedEvent(this.dispatcher, this.name, this.payload, this.isAsync)
    return Object.assign(copy, this)
  }
}
