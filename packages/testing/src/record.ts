import { combine, type EventDispatcher, type Remover } from '@hookline/core'
import { aPointPattern, check, refuse } from '@hookline/internal'
import { checkDispatcher } from './check-dispatcher.ts'
import { onFinished, type RecordedCall } from './recorded-call.ts'

/** What {@link record} returns. Call it, or hold it with `using`, to stop recording. */
export interface Recording extends Remover {
  /** The calls and custom events so far, in the order in which they finished. */
  readonly calls: RecordedCall[]
}

/**
 * Records each finished call and custom event that matches a name or pattern. Listeners run as ever.
 *
 * @example
 * ```ts
 * using recording = record(dispatcher, 'users.*')
 * await users.create('ada@example.com')
 * assert.deepEqual(recording.calls[0].args, ['ada@example.com'])
 * ```
 */
export function record(dispatcher: EventDispatcher, names: string | readonly string[]): Recording {
  checkDispatcher('record', dispatcher)
  const patterns = [names].flat()
  if (patterns.length === 0) refuse('record needs a name. "*" records everything.')
  for (const pattern of patterns) check('A name to record', pattern, aPointPattern)

  const calls: RecordedCall[] = []
  let isRecording = true
  // A call that is under way keeps its observers, so it may still finish after the stop.
  const remove = onFinished(dispatcher, patterns, (call) => isRecording && calls.push(call))
  return Object.assign(
    combine(remove, () => (isRecording = false)),
    { calls },
  )
}
