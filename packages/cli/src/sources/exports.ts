import { HooklineError, type EventDispatcher } from '@hookline/core'
import { copiesFor, type Copy } from './loaded-copies.ts'
import type { Load } from './messages.ts'

interface Found {
  copy: Copy
  dispatcher: EventDispatcher
  warning?: string
}

/** The dispatcher that a module exports, else Hookline's own if the module has used it. */
export async function findDispatcher(
  namespace: Record<string, unknown>,
  path: string,
  load: Load,
): Promise<Found> {
  const exported = choose(await exportsOf(namespace, load), load)
  for await (const copy of copiesFor(path)) {
    const { dispatcher, EventDispatcher } = copy.core
    if (exported instanceof EventDispatcher) return { copy, dispatcher: exported }
    if (exported) continue
    if (dispatcher.hasListeners()) return { copy, dispatcher }
    if (dispatcher.getServices().length === 0) continue
    const warning = `${load.file} exports no dispatcher, and Hookline's own has no listeners. If the application has another, export it.`
    return { copy, dispatcher, warning }
  }
  // An empty dispatcher would pass `verify` with nothing checked.
  refuse(
    exported
      ? `${load.file} has a copy of Hookline bundled in. Leave "hookline" out of the bundle, or use --url.`
      : `${load.file} exports no dispatcher, and adds nothing to Hookline's own. Export the dispatcher.`,
  )
}

async function exportsOf(
  namespace: Record<string, unknown>,
  { exportName = 'default' }: Load,
): Promise<Map<string, unknown>> {
  const exports = new Map(Object.entries(namespace))
  // Newer versions of Node repeat the default export of CommonJS under this name.
  exports.delete('module.exports')
  // CommonJS arrives as the default export, and Node detects only some of the names in it.
  const inner = namespace.default
  if (typeof inner === 'object' && inner !== null && !isDispatcher(inner)) {
    for (const [name, value] of Object.entries(inner)) {
      if (name === 'default' || !exports.has(name)) exports.set(name, value)
    }
  }
  const wanted = exports.get(exportName)
  return wanted instanceof Promise ? exports.set(exportName, await wanted) : exports
}

function choose(exports: Map<string, unknown>, { file, exportName }: Load): unknown {
  const dispatchers = new Map([...exports].filter(([, value]) => isDispatcher(value)))
  const names = [...dispatchers.keys()].join(', ')
  if (exportName !== undefined) {
    const cure = names ? `Choose from: ${names}.` : 'It exports none.'
    return (
      dispatchers.get(exportName) ??
      refuse(`${file} exports no dispatcher as "${exportName}". ${cure}`)
    )
  }
  const [first, second] = new Set(dispatchers.values())
  if (second) refuse(`${file} exports several dispatchers. Choose one with --export: ${names}.`)
  return first
}

/** By its methods, since it may come from another copy of Hookline. */
function isDispatcher(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false
  return ['getListeners', 'getServices', 'verify'].every((method) => method in value)
}

function refuse(message: string): never {
  throw new HooklineError('NO_DISPATCHER', message)
}
