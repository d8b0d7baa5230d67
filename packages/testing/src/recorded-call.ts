import type { AnyEvent, EventDispatcher, Remover } from '@hookline/core'

/** A shallow snapshot of a call or a custom event: the objects in it are not copied. */
export interface RecordedCall<Args = unknown[], Result = unknown, Payload = unknown> {
  /** The hook point without a phase, such as `users.create`, or the custom event. */
  name: string
  /** The arguments as listeners left them. A custom event has none. */
  args: Args
  /** What the call gave, awaited. */
  result?: Result
  /** What it threw instead. */
  error?: unknown
  /** The payload of a custom event, as listeners left it. */
  payload?: Payload
}

type Outcome = { value: unknown } | { error: unknown }

export function snapshot(event: AnyEvent, outcome?: Outcome): RecordedCall {
  const call: RecordedCall =
    'phase' in event
      ? { name: `${event.service}.${event.method}`, args: [...event.args] }
      : { name: event.name, args: [], payload: event.payload }
  if (outcome && 'error' in outcome) call.error = outcome.error
  else if (outcome && 'phase' in event) call.result = outcome.value
  return call
}

/** An observer, since no listener is sure to see what the caller gets. */
export function onFinished(
  dispatcher: EventDispatcher,
  only: readonly string[],
  tell: (call: RecordedCall) => void,
): Remover {
  return dispatcher.observe({
    only,
    begin: (event) => ({
      within: (work) => work(),
      step: () => undefined,
      end: (outcome) => tell(snapshot(event, outcome)),
    }),
  })
}
