import type { HookEvent } from '@hookline/core'
import { requestOf } from '@hookline/rest'
import { jsonFormOf, opaqueResult, pathsFromTop, without, type FieldPath } from './field-paths.ts'
import { Trail } from './trail.ts'

const methodOf = (event: HookEvent): string | undefined => requestOf(event)?.context.method

export const trailOf = (event: HookEvent, result: unknown, paths: readonly FieldPath[]): Trail =>
  new Trail(result, paths, methodOf(event))

/** Replaces the result by a copy without these fields. The service may still hold the original. */
export function redactResult(event: HookEvent, paths: readonly FieldPath[], trail?: Trail): void {
  const { result } = event
  // A redirect or a refusal holds no record.
  if (result instanceof Response && (!result.body || result.status >= 300)) return
  // Bytes that are to be sent as they are must not pass for the record that their toJSON makes.
  const headers = ArrayBuffer.isView(result) && requestOf(event)?.context.responseHeaders
  if (headers && headers.has('content-type')) throw opaqueResult()
  const followed = trail ? trail.follow(result) : result
  event.result = without(followed, pathsFromTop(jsonFormOf(followed), paths, methodOf(event)))
}
