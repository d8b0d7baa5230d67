// A custom event has one phase and no body.
import type { AnyFunction } from '@hookline/internal'
import type { DispatcherState } from '../registry/dispatcher-state.ts'
import type { ListenerEntry } from '../registry/listener-entry.ts'
import type { EventListeners } from '../registry/listener-table.ts'
import { HOT_CALLS } from './call-plan.ts'
import { compileEvent } from './compiler.ts'
import { DispatchedEvent } from './dispatched-event.ts'
import { listenerToRun } from './listener-to-run.ts'
import { ObservedCall, observersOf, planned } from './observed-call.ts'
import { checkReturn, checkVerdict, isPending } from './returned-value.ts'

export function dispatch(
  state: DispatcherState,
  name: string,
  payload: unknown,
  isAsync: boolean,
): unknown {
  const listeners = state.table.forEvent(name)
  const event = new DispatchedEvent(state.dispatcher, name, payload, isAsync)
  const compiled = isAsync ? listeners.async : listeners.sync
  if (compiled && state.observers.length === 0) return compiled(event)
  return runnerFor(state, listeners, event)(event)
}

/** What runs an event that is not yet compiled, or that may be observed. */
function runnerFor(
  state: DispatcherState,
  listeners: EventListeners,
  event: DispatchedEvent,
): AnyFunction {
  const { entries } = listeners
  const { name, isAsync } = event
  const loop = (isAsync ? runAsync : runSync).bind(null, entries)
  const observers = observersOf(state.observers, [name])
  if (observers[0]) return ObservedCall.of(event, observers, planned(entries), loop)
  const kind = isAsync ? 'async' : 'sync'
  if (!listeners[kind] && ++listeners.calls >= HOT_CALLS) {
    listeners[kind] = (state.compiles && compileEvent(entries, isAsync)) || loop
  }
  return listeners[kind] ?? loop
}

function runSync(entries: readonly ListenerEntry[], event: DispatchedEvent): unknown {
  for (const entry of entries) checkReturn(entry, event, listenerToRun(entry, event)?.(event))
  return event
}

async function runAsync(
  entries: readonly ListenerEntry[],
  event: DispatchedEvent,
): Promise<unknown> {
  for (const entry of entries) {
    const returned = listenerToRun(entry, event)?.(event)
    checkVerdict(entry, event, isPending(event, returned) ? await returned : returned)
  }
  return event
}
