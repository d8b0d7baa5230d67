// What a listener's return value means: nothing, unless it is work to wait for or a guard's refusal.
import { HooklineError, ignoreRejection, isEagerPromise, isThenable } from '@hookline/internal'
import { mentionListener, type ListenerEntry } from '../registry/listener-entry.ts'
import type { CallEvent, RunningEvent } from './call-event.ts'
import { isPlainPromise } from './promise-stand-in.ts'

/** Whatever knows the event that a call goes on with: an attempt, where one can be given up. */
interface Running {
  readonly event: RunningEvent
}

/** An arrow function hands such a value back by accident, as in `({ args }) => args[0].where()`. */
function isPartOf(event: RunningEvent, value: unknown): boolean {
  if (!('phase' in event)) return value === event.payload
  return [event.result, event.error, event.target, ...event.args].includes(value)
}

/** Whether a listener returned work to wait for. Awaiting the call's own query builder would run it. */
export const isPending = (event: RunningEvent, returned: unknown): boolean =>
  // The second line covers a plain promise too, but takes much longer to recognise it.
  isPlainPromise(returned) ||
  (isThenable(returned) && (isEagerPromise(returned) || !isPartOf(event, returned)))

// The tag finds an error of another realm, such as Node's own under Jest.
const isError = (value: unknown): value is Error =>
  value instanceof Error || Object.prototype.toString.call(value) === '[object Error]'

/** The error to throw, if `returned` is a guard's refusal. */
export function refusalOf(
  entry: ListenerEntry,
  event: RunningEvent,
  returned: unknown,
): Error | undefined {
  if (!entry.options.guard) return undefined
  const isCall = 'phase' in event
  if (returned === false) {
    // An around guard that hands on the result of next() refuses nothing.
    if (isCall && event.phase === 'around' && event.result === false) return undefined
    return new HooklineError(
      'GUARD_REFUSED',
      `${mentionListener(entry, event.name)} is a guard and refused the call. Throw from it to say why.`,
    )
  }
  if (typeof returned !== 'object' || !returned || isPartOf(event, returned)) return undefined
  if (isError(returned)) return returned
  return isCall ? event.point.traits?.refusalOf?.(returned) : undefined
}

export function checkVerdict(entry: ListenerEntry, event: RunningEvent, verdict: unknown): void {
  const refusal = refusalOf(entry, event, verdict)
  if (refusal) throw refusal
}

/** Judges what a listener returned where nothing can wait for it. */
export function checkReturn(entry: ListenerEntry, event: RunningEvent, returned: unknown): void {
  if (returned === undefined) return
  if (!isPending(event, returned)) return checkVerdict(entry, event, returned)

  if ('phase' in event && event.phase === 'error') {
    // The caller must get the method's own error, so the listener finishes in the background.
    entry.registration.registry.background.run(entry, event, () => returned)
    // A guard that has not yet answered cannot let a recovery pass.
    if (entry.options.guard) event.dropResult()
    return
  }
  ignoreRejection(returned)
  refuseAsync(entry, event)
}

export function refuseAsync(entry: ListenerEntry, event: RunningEvent): never {
  const cure =
    'phase' in event ? 'Make the method async (or name it in "async")' : 'Use dispatchAsync'
  throw new HooklineError(
    'ASYNC_LISTENER',
    `${mentionListener(entry, event.name)} returns a promise in a synchronous call. ${cure}, or give the listener "background: true".`,
  )
}

/** The same in an async call. Returns a promise only if there is something to wait for. */
export function awaitReturn(
  entry: ListenerEntry,
  running: Running,
  returned: unknown,
): Promise<void> | void {
  const { event } = running
  const mustWait = isPending(event, returned)
  if (mustWait || isThenable((event as CallEvent).result)) {
    return awaitVerdict(entry, running, returned, mustWait)
  }
  if (returned !== undefined) checkVerdict(entry, event, returned)
}

/** Waits for a listener, and then for a promise that it has assigned as the result. */
async function awaitVerdict(
  entry: ListenerEntry,
  running: Running,
  returned: unknown,
  mustWait: boolean,
): Promise<void> {
  const verdict: unknown = mustWait ? await returned : returned
  const assigned = (running.event as CallEvent).result
  if (isThenable(assigned)) {
    const result = await assigned
    ;(running.event as CallEvent).result = result
  }
  checkVerdict(entry, running.event, verdict)
}
