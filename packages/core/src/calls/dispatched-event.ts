import type { PayloadEvent } from '../model/events.ts'
import type { ObservedCall } from './observed-call.ts'
import { INSPECT, toSafeJson } from './printing.ts'

/** A custom event. */
export class DispatchedEvent implements PayloadEvent {
  readonly name: string
  payload: unknown
  readonly dispatcher: PayloadEvent['dispatcher']
  readonly isAsync: boolean
  propagationStopped = false
  declare observed?: ObservedCall

  constructor(
    dispatcher: PayloadEvent['dispatcher'],
    name: string,
    payload: unknown,
    isAsync: boolean,
  ) {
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

  toJSON(): unknown {
    return toSafeJson(this[INSPECT]())
  }

  [INSPECT](): object {
    return { name: this.name, payload: this.payload }
  }
}
