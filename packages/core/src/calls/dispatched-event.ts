import type { PayloadEvent } from '../model/events.ts'
import type { ObservedCall } from './observed-call.ts'
import { INSPECT, toSafeJson } from './printing.ts'

/** A custom event. */
export class DispatchedEvent implements PayloadEvent {
  // These are only declared, because a field would be set to undefined first and then written again.
  declare readonly name: string
  declare payload: unknown
  declare readonly dispatcher: PayloadEvent['dispatcher']
  declare readonly isAsync: boolean
  declare propagationStopped: boolean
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
    this.propagationStopped = false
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
