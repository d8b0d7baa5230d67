import { withField, type Draft, type Item } from './draft.ts'
import { runOrder, type Setting, type Step } from './run-order.ts'

/**
 * The draft in which an entry runs at index `to` of its lane. Nothing fits between two listeners
 * from code of equal rank, so it goes on to the next place that a priority can give it.
 */
export function move(setting: Setting, draft: Draft, item: Item, to: number): Draft | undefined {
  const steps = runOrder(setting, draft)
  const from = steps.findIndex(({ id }) => id === item.id)
  const others = steps.filter(({ id }) => id !== item.id)
  const direction = Math.sign(to - from)

  for (let at = to; direction && at >= 0 && at < steps.length; at += direction) {
    const follower = others.slice(at).find((it) => it.item?.event === item.event)
    const items = draft.items.filter(({ id }) => id !== item.id)
    items.splice(follower ? items.findIndex(({ id }) => id === follower.id) : items.length, 0, item)

    for (const priority of [
      item.entry.priority,
      ...prioritiesBetween(others[at - 1], others[at]),
    ]) {
      for (const list of [draft.items, items]) {
        const moved = withField({ ...draft, items: list }, item.id, ['priority'], priority)
        if (runOrder(setting, moved)[at]?.id === item.id) return moved
      }
    }
  }
  return undefined
}

/** Plainest first. `undefined` is the default, 0. */
function prioritiesBetween(above?: Step, below?: Step): (number | undefined)[] {
  const high = above?.priority ?? (below?.priority ?? 0) + 20
  const low = below?.priority ?? high - 20
  const middle = high / 2 + low / 2
  // Sharing a priority is for entries, whose list then decides. Code gets a clear distance.
  const shared = [above, below].flatMap((it) => (it?.item ? it.priority : []))
  return [0, ...shared, Math.round(middle), high, low, middle].map((it) => it || undefined)
}
