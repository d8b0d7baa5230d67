// Wirings that are legal, but in which the built-in plugins do not protect what they seem to.
import { EventDispatcher, type ListenerInfo } from '@hookline/core'
import type { Wired } from '../check-wiring.ts'

export interface WiringWarning {
  code: 'PLUGIN_ORDER' | 'NO_AUDIENCE'
  /** The key and the place of the entry to change. */
  event: string
  index: number
  message: string
}

const AUTHENTICATE = 'hookline/authenticate'
const REMOVE_FIELDS = 'hookline/remove-fields'
const userChecks = ['require-user', 'require-role', 'assign-user', 'restrict-to-owner'].map(
  (name) => `hookline/${name}`,
)

/** Judges enabled entries, in force or not yet saved, beside the dispatcher's listeners from code. */
export function findWiringWarnings(
  wired: readonly Wired[],
  dispatcher: EventDispatcher,
): WiringWarning[] {
  const warnings = wired.flatMap(missingAudience)
  for (const [event, entries] of byRequestEvent(wired)) {
    warnings.push(...earlyChecks(event, entries), ...earlyHooks(event, entries, dispatcher))
  }
  // A pattern repeats its fault on every hook point that it matches.
  return [...new Map(warnings.map((it) => [it.message, it])).values()]
}

function missingAudience(entry: Wired): WiringWarning[] {
  if (entry.plugin.id !== AUTHENTICATE || (entry.config as { audience?: string }).audience)
    return []
  const fault = 'has no "audience", so it accepts tokens that were issued for other applications.'
  return [warn('NO_AUDIENCE', entry, `${fault} Set it to the "aud" of this one's tokens.`)]
}

function earlyChecks(event: string, entries: Wired[]): WiringWarning[] {
  const isAuthenticate = (entry: Wired): boolean => entry.plugin.id === AUTHENTICATE
  if (!entries.some(isAuthenticate)) return []
  const ordered = inRunOrder(event, entries)
  const first = ordered.find(isAuthenticate) as Wired
  const fault = `runs ahead of ${mention(first)}, so it does not see the token's user.`
  return ordered
    .slice(0, ordered.indexOf(first))
    .filter(({ plugin }) => userChecks.includes(plugin.id))
    .map((it) => warn('PLUGIN_ORDER', it, `${fault} Give "${AUTHENTICATE}" the higher priority.`))
}

function earlyHooks(event: string, entries: Wired[], dispatcher: EventDispatcher): WiringWarning[] {
  const removers = entries.filter(({ plugin }) => plugin.id === REMOVE_FIELDS)
  if (removers.length === 0) return []
  const fromCode = dispatcher
    .getListeners(event)
    .filter(({ labels, background }) => labels.wiring === undefined && !background)
  return removers.flatMap((entry) => {
    const ordered = inRunOrder<ListenerInfo | Wired>(event, [...fromCode, entry])
    const earlier = ordered.slice(0, ordered.indexOf(entry)) as ListenerInfo[]
    return earlier.map(({ name, source, priority }) => {
      const fault = `runs after the hook "${name}" (${source}), which can copy a field to where it is not removed.`
      return warn('PLUGIN_ORDER', entry, `${fault} Give the entry a priority above ${priority}.`)
    })
  })
}

/** The entries that reach each phase of each request, such as `before:api.songs.get`. */
function byRequestEvent(wired: readonly Wired[]): Map<string, Wired[]> {
  const events = new Map<string, Wired[]>()
  for (const entry of wired) {
    for (const { name } of entry.points.filter((it) => it.isRequest)) {
      const event = `${entry.phase}:${name}`
      events.set(event, [...(events.get(event) ?? []), entry])
    }
  }
  return events
}

/** Asks a dispatcher of its own, so that the rules of order stay the core's alone. */
function inRunOrder<Item extends { event: string; priority: number }>(
  event: string,
  items: readonly Item[],
): Item[] {
  const trial = new EventDispatcher()
  for (const [index, { event, priority }] of items.entries()) {
    trial.on(event as 'before:*', () => {}, { priority, source: 'unknown', labels: { index } })
  }
  return trial.getListeners(event).map(({ labels }) => items[labels.index as number] as Item)
}

const mention = ({ plugin, event, index }: Wired): string =>
  `"${plugin.id}" (entry ${index + 1} of "${event}")`

function warn(code: WiringWarning['code'], entry: Wired, fault: string): WiringWarning {
  const { event, index } = entry
  return { code, event, index, message: `The plugin ${mention(entry)} ${fault}` }
}
