import { isAsyncFunction } from '@hookline/internal'
import type { ListenerEntry } from '../registry/listener-entry.ts'
import { AroundTurn, type Inner } from './around-turn.ts'
import type { CallEvent } from './call-event.ts'
import { listenerToRun } from './listener-to-run.ts'
import { refuseAsync } from './returned-value.ts'

/**
 * Runs a call from the around listener at `depth` inwards, and `inside` within the last of them.
 * For an async call it rejects, and never throws.
 */
export function runAround(
  entries: readonly ListenerEntry[],
  inside: Inner,
  depth: number,
  event: CallEvent,
  ...args: unknown[]
): unknown {
  let turn: AroundTurn | undefined
  try {
    event.args = args
    for (let entry; (entry = entries[depth++]);) {
      event.enter('around')
      const listener = listenerToRun(entry, event)
      if (!listener) continue
      // Waiting to see its promise would let it run the body first.
      if (!event.isAsync && isAsyncFunction(entry.fn)) refuseAsync(entry, event)
      const inner = entries[depth] ? runAround.bind(null, entries, inside, depth) : inside
      turn = new AroundTurn(entry, event, inner)
      return turn.end(listener(event, turn.next))
    }
    event.enter('before')
    return inside(event, ...args)
  } catch (error) {
    turn?.giveUp(error)
    if (event.isAsync) return Promise.reject(error as Error)
    throw error
  }
}
