// Node keeps the place of an ES module's syntax error out of the error, and prints it only when the
// error ends the process. The engine's inspector knows it too.

import type { Session } from 'node:inspector'

export interface ParseFailures {
  /** `file:line:column`, if the error is that of a file that failed to parse. */
  placeOf(error: unknown): string | undefined
  stop(): void
}

const KEY = 'hookline.thrown'

/** Call it before the import. Without an inspector, as in some builds of Node, it finds nothing. */
export async function watchParseFailures(): Promise<ParseFailures> {
  try {
    return watch(new (await import('node:inspector')).Session())
  } catch {
    return { placeOf: () => undefined, stop() {} }
  }
}

/** A session with its own thread answers each message at once. */
function watch(session: Session): ParseFailures {
  const urls = new Map<string | undefined, string>()
  session.connect()
  session.on('Debugger.scriptFailedToParse', ({ params }) => urls.set(params.scriptId, params.url))
  session.post('Debugger.enable')
  session.post('Debugger.setSkipAllPauses', { skip: true })

  function ask<Answer>(method: string, params: object): Answer | undefined {
    let answer: object | undefined
    session.post(method, params, (_, result) => (answer = result))
    return answer as Answer | undefined
  }

  function placeOf(error: unknown): string | undefined {
    // The inspector can be handed an object only by an expression that leads to it.
    Reflect.set(globalThis, KEY, error)
    const handle = ask<{ result: { objectId?: string } }>('Runtime.evaluate', {
      expression: `globalThis['${KEY}']`,
    })
    const details = ask<{
      exceptionDetails?: { scriptId?: string; lineNumber: number; columnNumber: number }
    }>('Runtime.getExceptionDetails', { errorObjectId: handle?.result.objectId })?.exceptionDetails
    const url = urls.get(details?.scriptId)
    return details && url
      ? `${url}:${details.lineNumber + 1}:${details.columnNumber + 1}`
      : undefined
  }

  return { placeOf, stop: () => session.disconnect() }
}
