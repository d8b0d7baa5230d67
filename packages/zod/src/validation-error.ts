import { HooklineError } from '@hookline/core'
import { shareClass } from '@hookline/internal'
import type { $ZodIssue } from 'zod/v4/core'

/** Without zod 4 in the user's project, `$ZodIssue` is `any`. */
type Issue = [unknown] extends [$ZodIssue]
  ? { readonly code: string; readonly message: string; readonly path: PropertyKey[] }
  : $ZodIssue

/**
 * One of zod's issues, or another library's with the code `custom`. Its `path` leads from the
 * argument or the result to the bad value.
 */
export type ValidationIssue = Issue & {
  /** The position of the argument, from 0. An issue of the result has none. */
  readonly argument?: number
}

const ISSUES_IN_MESSAGE = 5

/**
 * Arguments or a result that a schema refused. Its `code` is `VALIDATION_FAILED`.
 *
 * @example
 * ```ts
 * if (error instanceof ValidationError && error.part === 'args') {
 *   return Response.json({ issues: error.issues }, { status: 400 })
 * }
 * ```
 */
export class ValidationError extends HooklineError {
  override name = 'ValidationError'
  /** `'args'` is the caller's fault, and `'result'` the server's. */
  readonly part: 'args' | 'result'
  /** All that is wrong, across all arguments. */
  readonly issues: readonly ValidationIssue[]

  /** @param point - The hook point, such as `users.create`. */
  constructor(point: string, part: 'args' | 'result', issues: readonly ValidationIssue[]) {
    const subject = part === 'args' ? 'Invalid arguments for' : 'Invalid result from'
    super('VALIDATION_FAILED', `${subject} ${point}: ${summarize(issues)}`)
    this.part = part
    this.issues = issues
  }
}

shareClass('zod.ValidationError', ValidationError)

/** One step of a path, as code would write it. Valibot's key in a `Map` may be any value. */
function stepTo(key: unknown): string {
  if (typeof key === 'number') return `[${key}]`
  if (Object(key) === key) return '[object]'
  return /^[\w$]*$/.test(String(key)) ? `.${String(key)}` : `[${JSON.stringify(String(key))}]`
}

function summarize(issues: readonly ValidationIssue[]): string {
  const parts = issues.slice(0, ISSUES_IN_MESSAGE).map(({ argument, path, message }) => {
    const root = argument === undefined ? 'result' : `args[${argument}]`
    return `${root}${path.map(stepTo).join('')}: ${message}`
  })
  if (issues.length > parts.length) parts.push(`and ${issues.length - parts.length} more`)
  // Messages quote the caller's keys, which must not forge log lines or drive a terminal.
  return parts.join('; ').replace(/\p{Cc}/gu, ' ')
}
