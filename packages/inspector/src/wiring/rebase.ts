import type { PluginsJson } from '@hookline/debug-protocol'
import { isReordered } from './changes.ts'
import { draftOf, eventsOf, itemsOn, type Draft, type Entry, type Item } from './draft.ts'
import { isRecord, keysOf, same, valueAt } from './json.ts'

/** What others have done to the draft's base, as a draft of that base. */
export function theirsOf({ base, revision }: Draft, newer: Omit<PluginsJson, 'plugins'>): Draft {
  const items: Item[] = draftOf(newer).items.map((it) => ({ ...it, was: undefined }))
  // Stored entries have no ids: equal ones pair first, and then those of one plugin.
  const tests = [
    same,
    (a: Entry, b: Entry) => a.plugin === b.plugin && same(a.config, b.config),
    (a: Entry, b: Entry) => a.plugin === b.plugin,
  ]
  for (const event of Object.keys(base)) {
    const list = itemsOn(items, event)
    for (const isPair of tests) {
      for (const item of list) {
        const index = base[event]?.findIndex(
          (entry, at) => !list.some(({ was }) => was === at) && isPair(entry, item.entry),
        )
        if (index !== -1) item.was ??= index
      }
    }
  }
  return { base, revision, items }
}

/** Makes the draft's changes again on a newer wiring, and notes where they replace the others'. */
export function rebase(draft: Draft, newer: PluginsJson): Draft {
  const theirs = theirsOf(draft, newer)
  const clashes = new Set(draft.clashes)
  const items = [...new Set([...eventsOf(theirs), ...eventsOf(draft)])].flatMap((event) =>
    mergeLists(
      draft.base[event] ?? [],
      itemsOn(draft.items, event),
      itemsOn(theirs.items, event),
      () => clashes.add(event),
    ),
  )
  return { base: newer.wiring, revision: newer.revision, items, clashes: [...clashes] }
}

function mergeLists(old: Entry[], mine: Item[], theirs: Item[], clash: () => void): Item[] {
  const paired = new Set<number>()
  let merged = mine.flatMap((item): Item[] => {
    const original = item.was === undefined ? undefined : old[item.was]
    const at = theirs.findIndex(
      ({ was, entry }, index) =>
        was === item.was && !paired.has(index) && (original ?? same(entry, item.entry)),
    )
    if (at >= 0) {
      paired.add(at)
      const entry = mergeValues(original, item.entry, theirs[at]?.entry, clash) as Entry
      return [{ ...item, entry, was: at }]
    }
    if (same(original, item.entry)) return []
    if (original) clash()
    return [{ ...item, was: undefined }]
  })

  if (!isReordered(mine)) {
    const kept = merged.filter(({ was }) => was !== undefined)
    kept.sort((a, b) => (a.was ?? 0) - (b.was ?? 0))
    merged = merged.map((it) => (it.was === undefined ? it : (kept.shift() ?? it)))
  } else if (isReordered(theirs)) clash()

  for (const [at, item] of theirs.entries()) {
    if (paired.has(at)) continue
    if (item.was === undefined) {
      const previous = merged.findLastIndex(({ was }) => was !== undefined && was < at)
      merged.splice(previous + 1, 0, { ...item, was: at })
    } else if (!same(item.entry, old[item.was])) clash()
  }
  return merged
}

function mergeValues(old: unknown, mine: unknown, theirs: unknown, clash: () => void): unknown {
  if (same(mine, old) || same(mine, theirs)) return theirs
  if (same(theirs, old)) return mine
  if (!isRecord(mine) || !isRecord(theirs)) {
    clash()
    return mine
  }
  const mergeKey = (key: string): unknown =>
    mergeValues(valueAt(old, key), valueAt(mine, key), valueAt(theirs, key), clash)
  const entries = keysOf(theirs, mine).map((key) => [key, mergeKey(key)] as const)
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined))
}
