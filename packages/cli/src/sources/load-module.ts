import { fileURLToPath, pathToFileURL } from 'node:url'
import { inspect } from 'node:util'
import { HooklineError } from '@hookline/core'
import type { Load } from './messages.ts'
import { watchParseFailures } from './parse-failures.ts'

/** Imports the module, or throws one line that says what went wrong in it, and where. */
export async function loadModule(path: string, load: Load): Promise<Record<string, unknown>> {
  const parseFailures = await watchParseFailures()
  try {
    return (await import(pathToFileURL(path).href)) as Record<string, unknown>
  } catch (cause) {
    // Node also rejects a promise of its own with the error of a CommonJS module, and would crash.
    process.on('unhandledRejection', () => {})
    const message = explain(load, cause, parseFailures.placeOf(cause))
    throw new HooklineError('MODULE_FAILED', message, { cause })
  } finally {
    parseFailures.stop()
  }
}

function explain({ file, imports }: Load, thrown: unknown, unparsed: string | undefined): string {
  if (!(thrown instanceof Error)) return `Loading ${file} threw ${inspect(thrown)}.`
  const { name, message, code, stack = '' } = thrown as NodeJS.ErrnoException
  const place = unparsed ?? placeIn(stack)
  const at = place ? ` (at ${asPath(place)})` : ''
  const failure = `Loading ${file} threw ${name}: ${message.replace(/\s*\n\s*/g, ' ')}${at}`

  const mayNeedCompiler =
    name === 'SyntaxError' || /^ERR_(UNKNOWN_FILE_EXTENSION|MODULE_NOT_FOUND)$/.test(code ?? '')
  return /\.[cm]?tsx?$/.test(file) && mayNeedCompiler && imports.length === 0
    ? `${failure}. For TypeScript, add --import tsx, or give --module the compiled file.`
    : failure
}

function placeIn(stack: string): string | undefined {
  // Node puts the place of some errors above the message, such as that of a missing export.
  const heading = /^(?:file:|\/|[a-z]:\\).*:\d+(?=\n)/i.exec(stack)?.[0]
  const framesOfApplication = stack
    .split('\n')
    .filter((line) => !/\bnode:|node_modules|[\\/]dist[\\/](chunks[\\/]|cli-loader)/.test(line))
    .map((line) => /^\s+at (?:.*? \()?(.+:\d+:\d+)\)?$/.exec(line)?.[1])
  return heading ?? framesOfApplication.find(Boolean)
}

const asPath = (place: string): string =>
  place.replace(/^file:.*?(?=(:\d+)+$)/, (url) => fileURLToPath(url))
