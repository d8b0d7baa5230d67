// Whether a listener runs now, and what to call if so. The caller makes the call itself, which
// keeps this file off the stack that the listener sees.
import { HooklineError, type AnyFunction } from '@hookline/internal'
import type { SkipReason } from '../model/observers.ts'
import {
  describeListener,
  mentionListener,
  type ListenerEntry,
} from '../registry/listener-entry.ts'
import type { CallEvent, RunningEvent } from './call-event.ts'
import { INSPECT } from './printing.ts'
import { isPending } from './returned-value.ts'

/** The function to call with the event, or nothing if the listener is skipped. */
export function listenerToRun(entry: ListenerEntry, event: RunningEvent): AnyFunction | undefined {
  if (entry.isBare && !event.propagationStopped && !event.observed) return entry.fn
  if (entry.options.background) return startInBackground.bind(null, entry)
  return isDue(entry, event) ? calleeOf(entry, event) : undefined
}

function startInBackground(entry: ListenerEntry, event: RunningEvent): void {
  const { background } = entry.registration.registry
  try {
    if (!isDue(entry, event)) return
  } catch (error) {
    return background.report(error, { event, listener: describeListener(entry) })
  }
  const copy = event.copy()
  background.run(entry, copy, () => {
    const returned = calleeOf(entry, copy)(copy)
    return isPending(copy, returned) ? returned : undefined
  })
}

function isDue(entry: ListenerEntry, event: RunningEvent): boolean {
  try {
    const reason = reasonToSkip(entry, event)
    if (reason) event.observed?.skip(entry, event, reason)
    return !reason
  } catch (error) {
    event.observed?.blame(entry, event, error)
    throw error
  }
}

/** Finding none uses a `once` listener up. */
function reasonToSkip(
  { options, registration, oldMethod }: ListenerEntry,
  event: RunningEvent,
): SkipReason | void {
  const { guard, target, when, once } = options
  if (event.propagationStopped && !guard) return 'stopped'
  if (target && target !== (event as CallEvent).target) return 'target'
  if (when && !registration.spent && !when(oldMethod ? underOldName(event, oldMethod) : event))
    return 'when'
  if (registration.spent) return 'once'
  if (once) {
    registration.spent = true
    registration.remove()
  }
}

function calleeOf(entry: ListenerEntry, event: RunningEvent): AnyFunction {
  const { observed } = event
  if (!observed) return resolve(entry, event)
  return observed.step(entry, event, () => resolve(entry, event))
}

function resolve(entry: ListenerEntry, event: RunningEvent): AnyFunction {
  const { oldMethod } = entry
  if (!oldMethod) return functionOf(entry, event)
  const seen = underOldName(event, oldMethod)
  return (_event, ...next) => functionOf(entry, seen)(seen, ...next)
}

/** The event as a listener sees it that knows the method by an old name. All else is the event's own. */
function underOldName(event: RunningEvent, method: string): RunningEvent {
  const call = event as CallEvent
  return new Proxy(call, {
    get(_, key) {
      if (key === 'method') return method
      if (key === 'name') return `${call.phase}:${call.service}.${method}`
      const value: unknown = Reflect.get(call, key)
      // Its methods need its private fields. `handler` and `result` are data, whatever they hold.
      const isMethod = key === 'stopPropagation' || key === 'toJSON' || key === INSPECT
      return isMethod ? (value as AnyFunction).bind(call) : value
    },
    set: (_, key, value) => Reflect.set(call, key, value),
  })
}

function functionOf(entry: ListenerEntry, event: RunningEvent): AnyFunction {
  if (!entry.member) return entry.fn
  const receiver = entry.member.resolve(event)
  const method = (receiver as Record<PropertyKey, unknown> | undefined)?.[entry.member.key]
  return typeof method === 'function' ? (method as AnyFunction).bind(receiver) : unresolved(entry)
}

export function unresolved(entry: ListenerEntry): never {
  throw new HooklineError(
    'UNRESOLVED_LISTENER',
    `${mentionListener(entry)} has no instance. Its resolve function must return one, not a promise.`,
  )
}
