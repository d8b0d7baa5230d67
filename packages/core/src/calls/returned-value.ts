// What a listener's return value means: nothing, unless it is a promise or a guard's `false`.
import { HooklineError, isNativePromise, isThenable } from '@hookline/internal'
import { mentionListener, type ListenerEntry } from '../registry/listener-entry.ts'
import type { CallEvent } from './call-event.ts'
import type { RunningEvent } from './listener-to-run.ts'

/** Judges what a listener returned where nothing can wait for it. */
export function checkReturn(entry: ListenerEntry, event: RunningEvent, returned: unknown): void {
  if (isThenable(returned)) {
    // The error below tells of this listener; its own rejection must not end the process too.
    if (isNativePromise(returned)) returned.catch(() => {})
    const cure =
      'phase' in event ? 'Make the method async (or name it in "async")' : 'Use dispatchAsync'
    throw new HooklineError(
      'ASYNC_LISTENER',
      `${mentionListener(entry, event.name)} returned a promise in a synchronous call. ${cure}, or give the listener "background: true".`,
    )
  }
  if (returned === false && entry.options.guard) {
    throw new HooklineError(
      'GUARD_REFUSED',
      `${mentionListener(entry, event.name)} is a guard and refused the call. Throw from it to say why.`,
    )
  }
}

/** The same in an async call. Returns a promise only if there is something to wait for. */
export function awaitReturn(
  entry: ListenerEntry,
  event: RunningEvent,
  returned: unknown,
): Promise<void> | void {
  const isPending = isThenable(returned) || isThenable((event as CallEvent).result)
  if (!isPending) return checkReturn(entry, event, returned)
  return awaitVerdict(event, returned).then((verdict) => checkReturn(entry, event, verdict))
}

/** Waits for a listener, and then for a promise that it has assigned as the result. */
export async function awaitVerdict(event: RunningEvent, returned: unknown): Promise<unknown> {
  const verdict: unknown = await returned
  if ('phase' in event && isThenable(event.result)) event.result = await event.result
  return verdict
}
