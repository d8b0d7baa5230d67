// A call is: around -> before -> body -> after, and a throw in the last three -> error.
// The two functions below are twins. `depth` counts the around listeners already entered.
import { isNativePromise, isThenable, refuse } from '@hookline/internal'
import type { ListenersByPhase } from '../registry/listener-table.ts'
import { Around } from './around.ts'
import type { CallEvent } from './call-event.ts'
import { listenerToRun } from './listener-to-run.ts'
import { awaitReturn, checkReturn } from './returned-value.ts'

export function runSync(
  listeners: ListenersByPhase,
  event: CallEvent,
  depth: number,
  ...args: unknown[]
): unknown {
  event.args = args
  for (let entry; (entry = listeners.around[depth++]);) {
    event.enter('around')
    const listener = listenerToRun(entry, event)
    if (!listener) continue
    const around = new Around(entry, event, runSync.bind(null, listeners, event, depth))
    try {
      const returned = listener(event, around.next)
      checkReturn(entry, event, around.verdict(returned))
      return around.result()
    } finally {
      around.close()
    }
  }

  try {
    event.enter('before')
    for (const entry of listeners.before)
      checkReturn(entry, event, listenerToRun(entry, event)?.(event))
    if (event.cancel()) return undefined
    if (!event.hasResult) event.result = callBody(event)
    if (isNativePromise(event.result)) return finishLater(listeners, event, event.result)
    event.enter('after')
    for (const entry of listeners.after)
      checkReturn(entry, event, listenerToRun(entry, event)?.(event))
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

export async function runAsync(
  listeners: ListenersByPhase,
  event: CallEvent,
  depth: number,
  ...args: unknown[]
): Promise<unknown> {
  let pending: Promise<void> | void
  event.args = args
  for (let entry; (entry = listeners.around[depth++]);) {
    event.enter('around')
    const listener = listenerToRun(entry, event)
    if (!listener) continue
    const around = new Around(entry, event, runAsync.bind(null, listeners, event, depth))
    try {
      const returned = listener(event, around.next)
      const verdict = around.verdict(await around.outlast(returned))
      if ((pending = awaitReturn(entry, event, verdict))) await pending
      return around.result()
    } finally {
      around.close()
    }
  }

  try {
    event.enter('before')
    for (const entry of listeners.before) {
      if ((pending = awaitReturn(entry, event, listenerToRun(entry, event)?.(event)))) await pending
    }
    if (event.cancel()) return undefined
    const result = event.hasResult ? event.result : callBody(event)
    event.result = isThenable(result) ? await result : result
    event.enter('after')
    for (const entry of listeners.after) {
      if ((pending = awaitReturn(entry, event, listenerToRun(entry, event)?.(event)))) await pending
    }
  } catch (error) {
    event.fail(error)
    for (const entry of listeners.error) {
      try {
        if ((pending = awaitReturn(entry, event, listenerToRun(entry, event)?.(event))))
          await pending
      } catch (replacement) {
        event.error = replacement
      }
    }
    if (!event.hasResult) throw event.error
  }
  return event.result
}

export function callBody(event: CallEvent): unknown {
  const { handler, target, args, observed } = event
  if (typeof handler !== 'function' || !Array.isArray(args)) {
    refuse(`A listener on "${event.name}" must leave an array in args and a function in handler.`)
  }
  if (!observed) return handler.apply(target, args)
  return observed.step(undefined, () => handler.apply(target, args))
}

/** A synchronous method returned a promise: `after` and `error` wait for it. */
export function finishLater(
  listeners: ListenersByPhase,
  event: CallEvent,
  promise: Promise<unknown>,
): unknown {
  if (listeners.after.length + listeners.error.length === 0) return promise
  // An around listener's next() puts the outer arguments back at once; `after` needs the body's.
  let { args } = event
  const swapArgs = (): void => void ([event.args, args] = [args, event.args])
  event.result = promise.finally(swapArgs)
  return (event.result = runAsync(
    { ...listeners, around: [], before: [] },
    event,
    0,
    ...args,
  ).finally(swapArgs))
}
