// A custom event has one phase and no body.
import type { DispatcherState } from '../registry/dispatcher-state.ts'
import type { ListenerEntry } from '../registry/listener-entry.ts'
import { DispatchedEvent } from './dispatched-event.ts'
import { listenerToRun } from './listener-to-run.ts'
import { ObservedCall, observersOf, planned } from './observed-call.ts'
import { awaitReturn, checkReturn } from './returned-value.ts'

export function dispatch(
  state: DispatcherState,
  name: string,
  payload: unknown,
  isAsync: boolean,
): unknown {
  const entries = state.table.forEvent(name)
  const event = new DispatchedEvent(state.dispatcher, name, payload, isAsync)
  const run = isAsync ? runAsync : runSync
  const observers = state.observers[0] && observersOf(state.observers, [name])
  if (!observers?.[0]) return run(entries, event)
  return new ObservedCall(event).run(observers, planned(entries), run.bind(null, entries, event))
}

function runSync(entries: readonly ListenerEntry[], event: DispatchedEvent): unknown {
  for (const entry of entries) checkReturn(entry, event, listenerToRun(entry, event)?.(event))
  return event
}

async function runAsync(
  entries: readonly ListenerEntry[],
  event: DispatchedEvent,
): Promise<unknown> {
  const running = { event }
  for (const entry of entries) {
    const pending = awaitReturn(entry, running, listenerToRun(entry, event)?.(event))
    if (pending) await pending
  }
  return event
}
