// A custom event has one phase and no body.
import { admit } from './admit.ts'
import { DispatchedEvent } from './dispatched-event.ts'
import type { Host } from './host.ts'
import type { Entry } from './listener.ts'
import { Observation, observersOf, planned } from './observation.ts'
import { settle, settleNow } from './settle.ts'

export function dispatch(host: Host, name: string, payload: unknown, isAsync: boolean): unknown {
  const entries = host.table.forEvent(name)
  const event = new DispatchedEvent(host.dispatcher, name, payload, isAsync)
  const run = isAsync ? runAsync : runSync
  const observers = host.observers[0] && observersOf(host.observers, [name])
  if (!observers?.[0]) return run(entries, event)
  return new Observation(event).run(observers, planned(entries), run.bind(null, entries, event))
}

function runSync(entries: readonly Entry[], event: DispatchedEvent): unknown {
  for (const entry of entries) settleNow(entry, event, admit(entry, event)?.(event))
  return event
}

async function runAsync(entries: readonly Entry[], event: DispatchedEvent): Promise<unknown> {
  for (const entry of entries) {
    const pending = settle(entry, event, admit(entry, event)?.(event))
    if (pending) await pending
  }
  return event
}
