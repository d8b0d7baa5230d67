import { isAsyncFunction } from '@hookline/internal'
import { AroundTurn, type Inner } from './around-turn.ts'
import type { CallEvent } from './call-event.ts'
import { listenerToRun } from './listener-to-run.ts'
import { refuseAsync } from './returned-value.ts'

/** Runs a call from the around listener at `depth` inwards. An async call rejects, and never throws. */
export function runAround(event: CallEvent, depth = 0): unknown {
  const entries = event.listeners.around
  const { inside } = event
  let turn: AroundTurn | undefined
  try {
    while (depth < entries.length) {
      const entry = entries[depth++]!
      event.enter('around')
      const listener = listenerToRun(entry, event)
      if (!listener) continue
      // Waiting to see its promise would let it run the body first.
      if (!event.isAsync && isAsyncFunction(entry.fn)) refuseAsync(entry, event)
      const inner: Inner = depth < entries.length ? (it) => runAround(it, depth) : inside
      turn = new AroundTurn(entry, event, inner)
      return turn.end(listener(event, turn.next))
    }
    event.enter('before')
    return inside(event)
  } catch (error) {
    turn?.giveUp(error)
    if (event.isAsync) return Promise.reject(error as Error)
    throw error
  }
}
