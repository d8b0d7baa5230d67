import type { PluginsJson, WiringJson } from '@hookline/debug-protocol'
import { startsWith, unparsedIn, withValue, type Path } from './json.ts'

export type Entry = WiringJson[string][number]

/** What is wrong with a field of an entry, or with all of it if the path is empty. */
export interface Fault {
  path: Path
  message: string
}

/** An entry that keeps its identity while it is edited and moved. */
export interface Item {
  id: string
  event: string
  entry: Entry
  /** Its index in the base's list, unless it is new. */
  was?: number
  /** Why the last save refused it. */
  refused?: Fault[]
}

/** A wiring being edited. */
export interface Draft {
  /** The wiring that it was made from, and the revision of that. */
  base: WiringJson
  revision: string
  items: Item[]
  /** The events where it replaces something that another editor changed meanwhile. */
  clashes?: string[]
}

export function draftOf({ wiring, revision }: Omit<PluginsJson, 'plugins'>): Draft {
  const items = Object.entries(wiring).flatMap(([event, list]) =>
    list.map((entry, was) => ({ id: `${revision} ${event} ${was}`, event, entry, was })),
  )
  return { base: wiring, revision, items }
}

export const itemsOn = (items: readonly Item[], event: string): Item[] =>
  items.filter((it) => it.event === event)

/** In the order that a save writes them, which breaks ties between patterns. */
export const eventsOf = ({ base, items }: Draft): string[] => [
  ...new Set([...Object.keys(base), ...items.map(({ event }) => event)]),
]

export function wiringOf(draft: Draft): WiringJson {
  return Object.fromEntries(
    eventsOf(draft)
      .map((event) => [event, itemsOn(draft.items, event).map(({ entry }) => entry)] as const)
      .filter(([event, list]) => list.length > 0 || draft.base[event]?.length === 0),
  )
}

/** While its field holds no number, an entry stands where the default would put it. */
export const priorityOf = ({ priority }: Entry): number =>
  typeof priority === 'number' ? priority : 0

export const isOn = ({ enabled }: Entry): boolean => enabled !== false

export const faultsOf = (item: Item): Fault[] => [
  ...unparsedIn(item.entry),
  ...(item.refused ?? []),
]

/** Sets one field of an entry, and forgets what the last save said of that field. */
export function withField(draft: Draft, id: string, path: Path, value: unknown): Draft {
  const isAbout = (fault: Fault): boolean =>
    startsWith(fault.path, path) || startsWith(path, fault.path)
  const edit = (item: Item): Item => ({
    ...item,
    entry: withValue(item.entry, path, value) as Entry,
    refused: item.refused?.filter((it) => !isAbout(it)),
  })
  return { ...draft, items: draft.items.map((it) => (it.id === id ? edit(it) : it)) }
}
