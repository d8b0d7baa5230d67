import { processWide } from './process-wide.ts'

/**
 * The base of every error that Hookline throws. Its `code` is stable; its message is not.
 *
 * @example
 * ```ts
 * const isRefusal = error instanceof HooklineError && error.code === 'GUARD_REFUSED'
 * ```
 */
export class HooklineError extends Error {
  override name = 'HooklineError'
  /** Names the kind of fault, such as `GUARD_REFUSED`. */
  readonly code: string

  constructor(code: string, message: string, options?: ErrorOptions) {
    super(message, options)
    this.code = code
  }
}

// @ts-expect-error -- Every copy exports the first copy's class, under the declaration's type.
HooklineError = processWide('HooklineError', () => HooklineError)

/** Throws for a wrong argument or option. The message says what is expected. */
export function refuse(message: string): never {
  throw new HooklineError('INVALID_ARGUMENT', message)
}
