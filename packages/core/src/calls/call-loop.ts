// Inside the around listeners, a call is: before -> body -> after, and a throw in these -> error.
// The two loops below are twins.
import { ignoreRejection, isNativePromise, isThenable, refuse } from '@hookline/internal'
import type { ListenerEntry } from '../registry/listener-entry.ts'
import type { Attempt } from './attempt.ts'
import type { CallEvent } from './call-event.ts'
import { listenerToRun } from './listener-to-run.ts'
import { isPlainPromise, standInFor, toPlainPromise } from './promise-stand-in.ts'
import { awaitReturn, checkReturn, isPending } from './returned-value.ts'

export function runSync(event: CallEvent): unknown {
  const { listeners } = event
  try {
    for (const entry of listeners.before) {
      const returned = listenerToRun(entry, event)?.(event)
      if (returned === undefined) continue
      if (event.point.isStream && isPending(event, returned)) {
        return streamLater(event, entry, returned)
      }
      checkReturn(entry, event, returned)
    }
    if (event.cancel()) return undefined
    if (!event.hasResult) event.result = callBody(event)
    if (isNativePromise(event.result)) return finishLater(event, event.result)
    event.enter('after')
    for (const entry of listeners.after) {
      checkReturn(entry, event, listenerToRun(entry, event)?.(event))
    }
  } catch (error) {
    event.fail(error)
    for (const entry of listeners.error) {
      try {
        checkReturn(entry, event, listenerToRun(entry, event)?.(event))
      } catch (replacement) {
        event.error = replacement
      }
    }
    if (!event.hasResult) throw event.error
  }
  return event.result
}

/** It counts through the listeners, because an iterator that lives across an await is allocated. */
export async function runAsync(event: CallEvent, begun?: Begun): Promise<unknown> {
  const { before, after } = event.listeners
  const attempt = begun?.attempt ?? event.attempt
  let returned: unknown
  let pending: Promise<void> | void
  try {
    if (begun?.listener) await begun.listener
    for (let index = begun?.beforeListenersRun ?? 0; index < before.length; index++) {
      const entry = before[index]!
      attempt.throwIfGivenUp()
      returned = listenerToRun(entry, event)?.(event)
      if (isPlainPromise(returned)) returned = await returned
      if (isDone(attempt, returned)) continue
      if ((pending = awaitReturn(entry, attempt, returned))) await pending
    }
    if (!begun?.body) {
      attempt.throwIfGivenUp()
      if (event.cancel()) return undefined
    }
    let result = begun?.body ?? (event.hasResult ? event.result : callBody(event))
    if (isThenable(result)) result = await result
    attempt.event.result = result
    attempt.event.enter('after')
    for (let index = 0; index < after.length; index++) {
      const entry = after[index]!
      event = attempt.event
      returned = listenerToRun(entry, event)?.(event)
      if (isPlainPromise(returned)) returned = await returned
      if (isDone(attempt, returned)) continue
      if ((pending = awaitReturn(entry, attempt, returned))) await pending
    }
  } catch (error) {
    attempt.event.fail(error)
    for (const entry of event.listeners.error) {
      try {
        event = attempt.event
        pending = awaitReturn(entry, attempt, listenerToRun(entry, event)?.(event))
        if (pending) await pending
      } catch (replacement) {
        attempt.event.error = replacement
      }
    }
    if (!attempt.event.hasResult) throw attempt.event.error
  }
  return attempt.event.result
}

/** A short cut for the usual listener, which leaves nothing to wait for or to judge. */
const isDone = ({ event }: Attempt<CallEvent>, returned: unknown): boolean =>
  returned === undefined && !isThenable(event.result)

/** How far a synchronous call came before it had to wait for a `listener` or for its `body`. */
interface Begun {
  readonly attempt: Attempt<CallEvent>
  readonly beforeListenersRun: number
  readonly listener?: Promise<void> | void
  readonly body?: Promise<unknown>
}

export function callBody(event: CallEvent): unknown {
  const { handler, target, args, observed } = event
  if (typeof handler !== 'function' || !Array.isArray(args)) {
    refuse(`A listener on "${event.name}" must leave an array in args and a function in handler.`)
  }
  if (!observed) return handler.apply(target, args)
  return observed.step(undefined, event, () => Reflect.apply.bind(null, handler, target, args))()
}

/** A synchronous method returned a promise: `after` and `error` wait for it. */
export function finishLater(event: CallEvent, promise: Promise<unknown>): unknown {
  const { listeners } = event
  if (listeners.after.length + listeners.error.length === 0) return promise
  const { attempt } = event
  // An around listener's next() puts the outer arguments back at once; `after` needs the body's.
  let { args } = event
  const swapArgs = (): void => void ([attempt.event.args, args] = [args, attempt.event.args])
  const finish = (): Promise<unknown> => {
    const body = toPlainPromise(promise).finally(swapArgs)
    return runAsync(event, { attempt, beforeListenersRun: Infinity, body }).finally(() => {
      swapArgs()
      event.isFinishing = false
    })
  }
  event.isFinishing = true
  const guard = listeners.after.find(({ options }) => options.guard)
  return (event.result = standInFor(promise, finish, guard))
}

/** A before listener of an async generator returned a promise: the first item waits for it. */
function streamLater(
  event: CallEvent,
  entry: ListenerEntry,
  returned: unknown,
): AsyncGenerator<unknown, unknown> {
  const { attempt, args, result, hasResult, propagationStopped } = event
  event.resume = () => {
    Object.assign(event, { phase: 'before', args, result, hasResult, propagationStopped })
  }
  const beforeListenersRun = event.listeners.before.indexOf(entry) + 1
  const listener = awaitReturn(entry, attempt, returned)
  const items = runAsync(event, { attempt, beforeListenersRun, listener })
  // The caller learns of a failure when it asks for the first item.
  ignoreRejection(items)
  return (async function* () {
    return yield* (await items) as AsyncIterable<unknown, unknown>
  })()
}
