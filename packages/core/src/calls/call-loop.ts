// A call is: around -> before -> body -> after, and a throw in the last three -> error.
// The two functions below are twins. `depth` counts the around listeners already entered.
import { admit } from './admit.ts'
import { Around } from './around.ts'
import type { CallEvent } from './call-event.ts'
import { refuse } from './input.ts'
import type { Lineup } from './listener-table.ts'
import { isNativePromise, isThenable } from './promises.ts'
import { settle, settleNow } from './settle.ts'

export function runSync(
  lineup: Lineup,
  event: CallEvent,
  depth: number,
  ...args: unknown[]
): unknown {
  event.args = args
  for (let entry; (entry = lineup.around[depth++]);) {
    event.enter('around')
    const listener = admit(entry, event)
    if (!listener) continue
    const around = new Around(entry, event, runSync.bind(null, lineup, event, depth))
    try {
      const returned = listener(event, around.next)
      settleNow(entry, event, around.verdict(returned))
      return around.result()
    } finally {
      around.close()
    }
  }

  try {
    event.enter('before')
    for (const entry of lineup.before) settleNow(entry, event, admit(entry, event)?.(event))
    if (event.cancel()) return undefined
    if (!event.hasResult) event.result = callBody(event)
    if (isNativePromise(event.result)) return finishLater(lineup, event, event.result)
    event.enter('after')
    for (const entry of lineup.after) settleNow(entry, event, admit(entry, event)?.(event))
  } catch (error) {
    event.fail(error)
    for (const entry of lineup.error) {
      try {
        settleNow(entry, event, admit(entry, event)?.(event))
      } catch (replacement) {
        event.error = replacement
      }
    }
    if (!event.hasResult) throw event.error
  }
  return event.result
}

export async function runAsync(
  lineup: Lineup,
  event: CallEvent,
  depth: number,
  ...args: unknown[]
): Promise<unknown> {
  let pending: Promise<void> | void
  event.args = args
  for (let entry; (entry = lineup.around[depth++]);) {
    event.enter('around')
    const listener = admit(entry, event)
    if (!listener) continue
    const around = new Around(entry, event, runAsync.bind(null, lineup, event, depth))
    try {
      const returned = listener(event, around.next)
      const verdict = around.verdict(await around.outlast(returned))
      if ((pending = settle(entry, event, verdict))) await pending
      return around.result()
    } finally {
      around.close()
    }
  }

  try {
    event.enter('before')
    for (const entry of lineup.before) {
      if ((pending = settle(entry, event, admit(entry, event)?.(event)))) await pending
    }
    if (event.cancel()) return undefined
    const result = event.hasResult ? event.result : callBody(event)
    event.result = isThenable(result) ? await result : result
    event.enter('after')
    for (const entry of lineup.after) {
      if ((pending = settle(entry, event, admit(entry, event)?.(event)))) await pending
    }
  } catch (error) {
    event.fail(error)
    for (const entry of lineup.error) {
      try {
        if ((pending = settle(entry, event, admit(entry, event)?.(event)))) await pending
      } catch (replacement) {
        event.error = replacement
      }
    }
    if (!event.hasResult) throw event.error
  }
  return event.result
}

export function callBody(event: CallEvent): unknown {
  const { handler, target, args, observation } = event
  if (typeof handler !== 'function' || !Array.isArray(args)) {
    refuse(`A listener on "${event.name}" must leave an array in args and a function in handler.`)
  }
  if (!observation) return handler.apply(target, args)
  return observation.step(undefined, () => handler.apply(target, args))
}

/** A synchronous method returned a promise: `after` and `error` wait for it. */
export function finishLater(lineup: Lineup, event: CallEvent, promise: Promise<unknown>): unknown {
  if (lineup.after.length + lineup.error.length === 0) return promise
  // An around listener's next() puts the outer arguments back at once; `after` needs the body's.
  let { args } = event
  const swapArgs = (): void => void ([event.args, args] = [args, event.args])
  event.result = promise.finally(swapArgs)
  return (event.result = runAsync({ ...lineup, around: [], before: [] }, event, 0, ...args).finally(
    swapArgs,
  ))
}
