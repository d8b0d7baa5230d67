import type { Phase, ServiceInfo } from '@hookline/core'
import type { Count, Overview } from '@hookline/debug-protocol'
import { matcher } from '../search.ts'

/** A line of the list of methods: a method, a custom event or, without an `item`, a heading. */
export interface MethodRow {
  item?: string
  text: string
  counts: [phase: Phase | 'event', count: Count][]
}

/** In an address, sets a custom event apart from a hook point of the same name. */
export const EVENT = 'event:'

export function methodRows(
  services: ServiceInfo[],
  overview: Overview,
  search: string,
): MethodRow[] {
  const matches = matcher(search)
  const counts = new Map(overview.methods.map(({ name, listeners }) => [name, listeners]))
  const byName = (a: { name: string }, b: { name: string }): number => a.name.localeCompare(b.name)

  const methods = services.toSorted(byName).flatMap((service): MethodRow[] => {
    const rows = service.methods
      .map(({ name }) => ({ item: `${service.name}.${name}`, text: name }))
      .filter(({ item }) => matches(item))
      .map((row) => ({
        ...row,
        counts: Object.entries(counts.get(row.item) ?? {}) as [Phase, Count][],
      }))
    return rows.length || matches(service.name) ? [{ text: service.name, counts: [] }, ...rows] : []
  })
  const events = overview.events
    .filter(({ name }) => matches(name))
    .sort(byName)
    .map(({ name, listeners }): MethodRow => {
      return { item: EVENT + name, text: name, counts: [['event', listeners]] }
    })

  return events.length ? [...methods, { text: 'Custom events', counts: [] }, ...events] : methods
}
