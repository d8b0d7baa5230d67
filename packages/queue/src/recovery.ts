import type { HookEvent } from '@hookline/core'

/**
 * Calls `tell` if a call that is about to fail hides that from its caller: because a listener
 * assigns a result, or because its attempt was given up and no longer answers.
 */
export function whenRecovered(event: HookEvent, tell: () => void): void {
  if (event.signal.aborted) return tell()
  const { result } = event
  const earlier = Object.getOwnPropertyDescriptor(event, 'result')
  // A running call takes no new listener, so the assignment itself is watched.
  Object.defineProperty(event, 'result', {
    configurable: true,
    get: () => (event.hasResult ? result : undefined),
    set(recovered: unknown) {
      if (earlier) Object.defineProperty(event, 'result', earlier)
      else Reflect.deleteProperty(event, 'result')
      event.result = recovered
      tell()
    },
  })
}
