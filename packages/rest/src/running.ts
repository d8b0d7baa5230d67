import { AsyncLocalStorage } from 'node:async_hooks'
import { processWide } from '@hookline/internal'
import type { RequestContext } from './types/context.ts'

/** A request, or one attempt at it, whose event's target changes when it is given up. */
interface Run {
  readonly event: { readonly target: unknown }
}

const running = processWide('rest.running', () => new AsyncLocalStorage<Run>())

export const runAttempt = <Result>(attempt: Run, work: () => Result): Result =>
  running.run(attempt, work)

export const runWith = <Result>(context: RequestContext, work: () => Result): Result =>
  running.run({ event: { target: context } }, work)

/**
 * The context of the request that is being served, in all that its hooks and handler await.
 *
 * @example
 * ```ts
 * dispatcher.on('before:songs.remove', () => currentContext()?.user?.role === 'admin', { guard: true })
 * ```
 */
export function currentContext(): RequestContext | undefined {
  return running.getStore()?.event.target as RequestContext | undefined
}
