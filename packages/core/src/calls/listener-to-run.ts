// Whether a listener runs now, and what to call if so. The caller makes the call itself, which
// keeps this file off the stack that the listener sees.
import type { CallEvent } from './call-event.ts'
import type { DispatchedEvent } from './dispatched-event.ts'
import { HooklineError } from './errors.ts'
import { describeListener, mention, type Entry } from './listener.ts'
import type { SkipReason } from './observer.ts'
import type { AnyFunction } from './types.ts'

export type RunningEvent = CallEvent | DispatchedEvent

/** The function to call with the event, or nothing if the listener is skipped. */
export function admit(entry: Entry, event: RunningEvent): AnyFunction | undefined {
  if (entry.options.background) return startInBackground.bind(null, entry)
  return isDue(entry, event) ? calleeOf(entry, event) : undefined
}

function startInBackground(entry: Entry, event: RunningEvent): void {
  const { background } = entry.registration.host
  const report = (error: unknown): void =>
    background.report(error, { event, listener: describeListener(entry) })
  try {
    if (!isDue(entry, event)) return
    event = event.copy()
    background.track(calleeOf(entry, event)(event), report)
  } catch (error) {
    report(error)
  }
}

function isDue(entry: Entry, event: RunningEvent): boolean {
  try {
    const reason = reasonToSkip(entry, event)
    if (reason) event.observation?.skip(entry, reason)
    return !reason
  } catch (error) {
    event.observation?.blame(entry, error)
    throw error
  }
}

/** Finding none uses a `once` listener up. */
function reasonToSkip({ options, registration }: Entry, event: RunningEvent): SkipReason | void {
  const { guard, target, when, once } = options
  if (event.propagationStopped && !guard) return 'stopped'
  if (target && target !== (event as CallEvent).target) return 'target'
  if (when && !registration.spent && !when(event)) return 'when'
  if (registration.spent) return 'once'
  if (once) {
    registration.spent = true
    registration.remove()
  }
}

function calleeOf(entry: Entry, event: RunningEvent): AnyFunction {
  const { observation } = event
  if (!observation) return resolve(entry, event)
  return (...args) => observation.step(entry, () => resolve(entry, event)(...args))
}

function resolve(entry: Entry, event: RunningEvent): AnyFunction {
  if (!entry.member) return entry.fn
  const receiver = entry.member.resolve(event)
  const method = (receiver as Record<PropertyKey, unknown> | undefined)?.[entry.member.key]
  return typeof method === 'function' ? (method as AnyFunction).bind(receiver) : unresolved(entry)
}

export function unresolved(entry: Entry): never {
  throw new HooklineError(
    'UNRESOLVED_LISTENER',
    `${mention(entry)} has no instance. Its resolve function must return one, not a promise.`,
  )
}
