import { types } from 'node:util'
import { HooklineError } from '@hookline/core'
import type { TracedError } from '@hookline/debug-protocol'
import { clip } from './clip.ts'
import { classOf, dataOf, isInstance } from './reflection.ts'
import { isObject } from './snapshot.ts'
import { throwSiteOf } from './throw-site.ts'

const MAX_NAME = 60
const MAX_MESSAGE = 500

/** Of the stack only one place, and the message only with `values`, since it can quote them. */
export function tracedError(thrown: unknown, values: boolean): TracedError {
  if (!isObject(thrown)) {
    const name = thrown === null ? 'null' : typeof thrown
    return values && typeof thrown === 'string'
      ? { name, message: clip(thrown, MAX_MESSAGE) }
      : { name }
  }
  // The `name` and `code` of any other object are the user's data.
  if (!types.isNativeError(thrown) && !isInstance(thrown, Error)) {
    return { name: clip(classOf(thrown), MAX_NAME) }
  }

  const [name, code, message] = ['name', 'code', 'message'].map((key) => read(thrown, key))
  const isNamed = typeof name === 'string' && name !== 'Error'
  const error: TracedError = { name: clip(isNamed ? name : classOf(thrown), MAX_NAME) }
  if (typeof code === 'string') error.code = clip(code, MAX_NAME)
  if (typeof code === 'number' && Number.isFinite(code)) error.code = code
  // Hookline's own errors are about a listener, which the step names.
  const source = isInstance(thrown, HooklineError) ? undefined : throwSiteOf(thrown, message)
  if (source) error.source = source
  if (typeof message !== 'string') return error

  // The tracer's own message holds only names, and is bounded where it is written.
  if (code === 'DEPTH_LIMIT' && isInstance(thrown, HooklineError)) error.message = message
  else if (values) error.message = clip(message, MAX_MESSAGE)
  return error
}

function read(error: object, key: string): unknown {
  // An AbortError has its name behind the platform's own getter.
  if (!isInstance(error, DOMException)) return dataOf(error, key)
  try {
    return Reflect.get(DOMException.prototype, key, error)
  } catch {
    return undefined
  }
}
