import {
  callerOf,
  combine,
  HooklineError,
  type CheckedName,
  type EventDispatcher,
  type EventName,
  type EventOf,
  type HookEvent,
  type Remover,
} from '@hookline/core'
import {
  anInteger,
  aString,
  check,
  checkOptions,
  isAsyncFunction,
  phaseOf,
  type Rule,
} from '@hookline/internal'
import { checkDispatcher } from './check-dispatcher.ts'
import { onFinished, snapshot, type RecordedCall } from './recorded-call.ts'

/** What {@link waitFor} waits for, and how long. */
export interface WaitOptions<Call = RecordedCall> {
  /** Waits on until a snapshot passes. If it throws, the wait fails and the call does not. */
  when?: (call: Call) => boolean
  /** In milliseconds. Default: 2000. */
  timeout?: number
}

/** A name without a phase is a custom event, or else a hook point. */
type CallOf<Name extends string> =
  EventOf<Name> extends { payload: infer Payload }
    ? unknown extends Payload
      ? CallWith<EventOf<`before:${Name}`>>
      : RecordedCall<[], never, Payload> & { payload: Payload }
    : CallWith<EventOf<Name>>

type CallWith<Event> = Event extends { args: infer Args; result: infer Result; phase: infer Phase }
  ? RecordedCall<Args, Result> & (Phase extends 'after' ? { result: Result } : unknown)
  : RecordedCall

const rules: Record<keyof WaitOptions, Rule> = {
  when: ['a synchronous function', (it) => typeof it === 'function' && !isAsyncFunction(it)],
  // A timer fires at once for anything longer.
  timeout: anInteger(0, 2 ** 31 - 1),
}

/**
 * Resolves with a snapshot of the next call or custom event to finish or, given a name such as
 * `after:users.create`, of the next call to reach the end of that phase. Call it before the action.
 *
 * @example
 * ```ts
 * const sent = waitFor(dispatcher, 'mail.send')
 * await users.create('ada@example.com')
 * assert.deepEqual((await sent).args, ['ada@example.com'])
 * ```
 */
export function waitFor<const Name extends EventName>(
  dispatcher: EventDispatcher,
  name: CheckedName<Name>,
  options?: NoInfer<WaitOptions<CallOf<Name>>>,
): Promise<CallOf<Name>>
export function waitFor(
  dispatcher: EventDispatcher,
  name: string,
  options: WaitOptions<never> = {},
): Promise<unknown> {
  checkDispatcher('waitFor', dispatcher)
  check('The name to wait for', name, aString)
  checkOptions('waitFor', options, rules)
  const { when, timeout = 2000 } = options as WaitOptions
  const source = callerOf(waitFor)

  return new Promise((resolve, reject) => {
    let passedOver = 0
    const consider = (call: RecordedCall): void => {
      try {
        if (when && !when(call)) return void passedOver++
        resolve(call)
      } catch (error) {
        reject(error as Error)
      }
      stop()
    }
    const unwatch = phaseOf(name)
      ? onPhase(dispatcher, name, source, consider)
      : onFinished(dispatcher, [name], consider)
    const timer = setTimeout(() => {
      stop()
      const cause = passedOver
        ? `"when" turned down all that came (${passedOver}).`
        : 'None came. Check the name and the dispatcher, and call waitFor before the action.'
      const message = `waitFor (${source}) waited ${timeout} ms for "${name}". ${cause}`
      reject(new HooklineError('WAIT_TIMEOUT', message))
    }, timeout)
    const stop = combine(unwatch, () => clearTimeout(timer))
  })
}

function onPhase(
  dispatcher: EventDispatcher,
  name: string,
  source: string,
  tell: (call: RecordedCall) => void,
): Remover {
  const listener = (event: HookEvent, next?: () => unknown): unknown => {
    const { phase, error, hasResult, result } = event
    const outcome = phase === 'error' ? { error } : hasResult ? { value: result } : undefined
    tell(snapshot(event, outcome))
    return next?.()
  }
  // A signal removes the listener even if the dispatcher has been locked since.
  const waiting = new AbortController()
  dispatcher.on(name as 'around:*', listener, {
    name: 'waitFor',
    source,
    signal: waiting.signal,
    priority: Number.MIN_SAFE_INTEGER,
    // No stop skips a guard. An around guard would refuse a call whose result is `false`.
    guard: phaseOf(name) !== 'around',
  })
  return combine(() => waiting.abort())
}
