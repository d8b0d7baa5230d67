import { HooklineError } from '@hookline/core'

/** An error answer, with the body `{ code, message }`. */
export function failure(
  status: number,
  code: string,
  message: string,
  headers: Record<string, string> = {},
): Response {
  return Response.json({ code, message }, { status, headers })
}

/** The answer to a thrown error. A message that we did not write could hold anything. */
export function failureFor(error: unknown): Response {
  if (error instanceof HooklineError && error.code === 'ORDER_CYCLE') {
    return failure(409, error.code, error.message)
  }
  console.error('The Hookline debug endpoint failed:', error)
  return failure(500, 'GENERAL_ERROR', "The request failed. The server's log has the cause.")
}
