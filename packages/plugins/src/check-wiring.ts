import type { Phase } from '@hookline/core'
import { splitEvent, splitPoint } from '@hookline/internal'
import { extrasOf } from './extras.ts'
import { parseConfig } from './parse-config.ts'
import { PointIndex } from './point-index.ts'
import { objector, phasesOf, type Point } from './points.ts'
import { isRecord } from './records.ts'
import type { Registry } from './registry.ts'
import type { Plugin } from './types/plugin.ts'
import type { Wiring } from './types/wiring.ts'
import type { Report } from './wiring-error.ts'

/** What a key of the wiring stands for. */
interface Place {
  event: string
  phase: Phase
  /** The key without its phase. */
  target: string
  points: Point[]
}

/** An enabled entry, ready to listen. */
export interface Wired extends Place {
  index: number
  plugin: Plugin
  config: unknown
  priority: number
}

const entryKeys = ['plugin', 'config', 'priority', 'enabled']

/** Whether an entry is held to the checks that a stored one is spared. */
type IsNew = (event: string, entry: unknown) => boolean

/** Counts an entry as new unless `wiring` has an equal one for the same event. */
export function newEntriesSince(wiring: Wiring): IsNew {
  const sortKeys = (_key: string, value: unknown): unknown =>
    isRecord(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value
  const textOf = (event: string, entry: unknown): string => JSON.stringify([event, entry], sortKeys)
  const known = new Set(
    Object.entries(wiring).flatMap(([event, list]) => list.map((it) => textOf(event, it))),
  )
  return (event, entry) => !known.has(textOf(event, entry))
}

/** Reports every fault of a wiring. What it returns counts only if there was none. */
export async function checkWiring(
  wiring: unknown,
  registry: Registry,
  points: readonly Point[],
  report: Report,
  isNew: IsNew = () => false,
): Promise<Wired[]> {
  const wired: Wired[] = []
  if (!isRecord(wiring)) {
    report('MALFORMED', [], 'A wiring must be an object with a list for each event name.')
    return wired
  }
  const pointIndex = new PointIndex(points)
  for (const [event, list] of Object.entries(wiring)) {
    const place = locate(event, pointIndex)
    if (!Array.isArray(list)) {
      report('MALFORMED', [event], 'This must be a list of entries: [{ "plugin": … }].')
      continue
    }
    if (typeof place === 'string' && list.length === 0) report('UNKNOWN_HOOK_POINT', [event], place)

    for (const [index, entry] of list.entries()) {
      const fault: Report = (code, path, message) =>
        void report(code, [event, index, ...path], message)
      if (typeof place === 'string') fault('UNKNOWN_HOOK_POINT', [], place)
      const checked = await checkEntry(entry, isNew(event, entry), registry, fault)
      if (!checked || typeof place === 'string') continue
      checkPlacement(checked.plugin, place, fault)
      if (checked.enabled) wired.push({ ...place, ...checked, index })
    }
  }
  return wired
}

/** The place that a key names, or why it names none. */
function locate(event: string, index: PointIndex): Place | string {
  const [phase, target] = splitEvent(event)
  if (!phase || !target) {
    return 'Name a phase and a hook point, as in "before:users.create". Custom events cannot be wired.'
  }
  const points = index.reachedBy(target)
  if (points.length > 0) return { event, phase, target, points }

  const [service] = splitPoint(target)
  const methods = index
    .reachedBy(`${service}.*`)
    .filter((it) => it.service.name === service)
    .map(({ method }) => method)
  return methods.length > 0
    ? `No hook point matches "${target}". "${service}" has ${methods.join(', ')}.`
    : `No hook point matches "${target}". Correct the name, or declare it before createPlugins.`
}

async function checkEntry(
  entry: unknown,
  isNew: boolean,
  registry: Registry,
  fault: Report,
): Promise<(Pick<Wired, 'plugin' | 'config' | 'priority'> & { enabled: boolean }) | void> {
  if (!isRecord(entry)) return fault('MALFORMED', [], 'An entry must be an object with a "plugin".')
  for (const key of Object.keys(entry).filter((it) => !entryKeys.includes(it))) {
    fault('MALFORMED', [key], `An entry has no such key. Use ${entryKeys.join(', ')}.`)
  }
  const { plugin: id, priority = 0, enabled = true } = entry
  if (typeof priority !== 'number') fault('MALFORMED', ['priority'], 'This must be a number.')
  if (typeof enabled !== 'boolean') fault('MALFORMED', ['enabled'], 'This must be true or false.')
  if (typeof id !== 'string') return fault('MALFORMED', ['plugin'], "This must be a plugin's id.")

  const plugin = registry.get(id)
  if (!plugin) {
    const known = [...registry.keys()].join(', ') || 'none'
    const message = `There is no plugin "${id}". Pass it to createPlugins, or use one of: ${known}.`
    return fault('UNKNOWN_PLUGIN', ['plugin'], message)
  }
  const config = await parseConfig(plugin.config, entry.config, isNew, (path, message) =>
    fault('INVALID_CONFIG', ['config', ...path], message),
  )
  const secretFault = enabled ? extrasOf(plugin).secretFault?.() : undefined
  if (secretFault) fault('MISSING_SECRET', [], secretFault)
  return { plugin, config, priority: priority as number, enabled: !!enabled }
}

function checkPlacement(plugin: Plugin, { phase, target, points }: Place, fault: Report): void {
  const phases = phasesOf(plugin)
  if (!phases.includes(phase)) {
    fault('UNSUITED_PLUGIN', [], `"${plugin.id}" runs in ${phases.join(' or ')}, not in ${phase}.`)
  }
  const objection = points.map(objector(plugin)).find(Boolean)
  if (!objection) return
  const [code, reason] = objection
  const cure = target.includes('*') ? ' A plugin must suit all that its pattern matches.' : ''
  fault(code, [], `"${plugin.id}" ${reason}${cure}`)
}
