import type { AnyFunction } from './functions.ts'

/**
 * The place that called `fn`, which must be running, as `file:line:column`. Pass it as the `source`
 * option when your function adds listeners on its caller's behalf.
 *
 * @example
 * ```ts
 * function onSignUp(listener: () => void) {
 *   return dispatcher.on('after:users.create', listener, { source: callerOf(onSignUp) })
 * }
 * ```
 */
export function callerOf(fn: AnyFunction): string {
  const trace: { stack?: unknown } = {}
  const limit = Error.stackTraceLimit
  // Two frames, as the first may be a built-in such as Array.map. Reflect.set bears a frozen Error.
  Reflect.set(Error, 'stackTraceLimit', 2)
  ;(Error as Partial<ErrorConstructor>).captureStackTrace?.(trace, fn)
  Reflect.set(Error, 'stackTraceLimit', limit)

  // V8 writes "at name (place)" or "at place"; Firefox and Safari write "name@place".
  const frame = /^(?:\s+at (?:async )?(?:[^/\\\n]*? \()?|\S*?@)(.+:\d+:\d+)\)?$/m
  const place = frame.exec(String(trace.stack))?.[1]
  return place ? shortenPlace(place) : 'unknown'
}

/** A place in a stack trace as a path, from the working directory if it lies inside. */
export function shortenPlace(place: string): string {
  const path = place.startsWith('file://')
    ? decodePath(place.replace(/^file:\/\/(\/(?=\w:))?|\?.*(?=:\d+:\d+$)/g, ''))
    : place
  const file = path.replaceAll('\\', '/')
  const root = `${workingDirectory()}/`.replaceAll('\\', '/')
  return root.length > 1 && file.startsWith(root) ? file.slice(root.length) : file
}

function workingDirectory(): string {
  try {
    return globalThis.process.cwd()
  } catch {
    return '' // A browser has none, and a sandbox may not tell.
  }
}

/** A source map can yield a URL with a bare `%`, which stays as it is. */
function decodePath(path: string): string {
  try {
    return decodeURIComponent(path)
  } catch {
    return path
  }
}

/** The frames of the functions that have called or are awaiting `fn`. Only V8 tells. */
export function framesAbove(fn: AnyFunction, limit: number): NodeJS.CallSite[] {
  const trace: { stack?: unknown } = {}
  const { prepareStackTrace, stackTraceLimit } = Error
  Reflect.set(Error, 'prepareStackTrace', (_: Error, frames: unknown) => frames)
  Reflect.set(Error, 'stackTraceLimit', limit)
  ;(Error as Partial<ErrorConstructor>).captureStackTrace?.(trace, fn)
  const { stack } = trace
  Reflect.set(Error, 'prepareStackTrace', prepareStackTrace)
  Reflect.set(Error, 'stackTraceLimit', stackTraceLimit)
  return Array.isArray(stack) ? (stack as NodeJS.CallSite[]) : []
}

/** The names of the functions that have called or are awaiting the caller. */
export function functionsOnStack(): unknown[] {
  return framesAbove(functionsOnStack, 100).map((it) => it.getFunctionName())
}
