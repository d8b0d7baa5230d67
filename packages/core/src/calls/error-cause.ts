/** Errors whose `cause` was set here, and those that have since proved to serve many calls. */
const chained = new WeakSet<Error>()

/** Keeps a replaced error as the cause of the one that replaces it. */
export function chainCause(error: unknown, cause: unknown): void {
  if (!(error instanceof Error)) return
  const causes = new Set([cause])
  for (const link of causes) if (link instanceof Error) causes.add(link.cause)
  // That would close a loop.
  if (causes.has(error)) return

  if (chained.has(error)) {
    // One object is thrown for many calls, so any cause would show a caller another's failure.
    Reflect.deleteProperty(error, 'cause')
  } else if (!('cause' in error)) {
    chained.add(error)
    Reflect.defineProperty(error, 'cause', { value: cause, writable: true, configurable: true })
  }
}
