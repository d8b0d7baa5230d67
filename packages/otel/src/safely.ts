import type { AnyEvent } from '@hookline/core'

/** A part of the SDK that throws, such as a sampler or a processor, must not fail the call. */
export function safely<Result>(event: AnyEvent, work: () => Result): Result | undefined {
  try {
    return work()
  } catch (error) {
    event.dispatcher.reportError(error, { event })
    return undefined
  }
}
