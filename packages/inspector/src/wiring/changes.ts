import { eventsOf, isOn, itemsOn, type Draft, type Entry, type Item } from './draft.ts'
import { isRecord, keysOf, same, unparsedOf, valueAt, type Path } from './json.ts'

/** One value that differs. A side is `undefined` where it is not set. */
export interface Difference {
  path: Path
  from: unknown
  to: unknown
}

/** A line of the review. */
export interface Change {
  kind: 'added' | 'removed' | 'changed' | 'reordered'
  event: string
  /** The entry concerned, or all of the list in its new order. */
  entries: Entry[]
  differences: Difference[]
}

/** What saving the draft would do to its base. */
export function changesOf(draft: Draft): Change[] {
  return eventsOf(draft).flatMap((event) => {
    const old = draft.base[event] ?? []
    const items = itemsOn(draft.items, event)
    const changes: Change[] = []
    const note = (kind: Change['kind'], entry: Entry, from?: Entry, to?: Entry): void => {
      const differences = differencesOf(settingsOf(from), settingsOf(to))
      if (kind !== 'changed' || differences.length > 0) {
        changes.push({ kind, event, entries: [entry], differences })
      }
    }

    for (const [index, entry] of old.entries()) {
      if (!items.some(({ was }) => was === index)) note('removed', entry, entry)
    }
    for (const { entry, was } of items) {
      if (was === undefined) note('added', entry, undefined, entry)
      else note('changed', entry, old[was], entry)
    }
    if (isReordered(items)) {
      const entries = items.map(({ entry }) => entry)
      changes.push({ kind: 'reordered', event, entries, differences: [] })
    }
    return changes
  })
}

export function isReordered(items: Item[]): boolean {
  const indexes = items.flatMap(({ was }) => was ?? [])
  return indexes.some((was, at) => was < (indexes[at - 1] ?? 0))
}

/** With the defaults filled in, so that spelling one out is no change. */
function settingsOf(entry: Entry = { plugin: '' }): unknown {
  const { config = {}, priority = 0 } = entry
  return { config, priority, enabled: isOn(entry) }
}

function differencesOf(from: unknown, to: unknown, path: Path = []): Difference[] {
  if (same(from, to)) return []
  if (!isRecord(from) || !isRecord(to) || unparsedOf(to)) return [{ path, from, to }]
  return keysOf(from, to).flatMap((key) =>
    differencesOf(valueAt(from, key), valueAt(to, key), [...path, key]),
  )
}
