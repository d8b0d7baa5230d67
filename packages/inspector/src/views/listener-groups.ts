import type {
  CalledListener,
  ListenerJson,
  Tallies,
  TracedListener,
} from '@hookline/debug-protocol'

/** A listener or, without one, a name that nobody heard. */
export interface ListenerRow {
  event: string
  listener?: TracedListener & Partial<ListenerJson>
  runs?: CalledListener | undefined
}

interface Group {
  id: string
  title: string
  meaning: string
  whenEmpty: string
  /** The order until the reader chooses one. */
  sort?: string
  /** Absent until it is loaded. */
  rows: ListenerRow[] | undefined
}

export function groupsOf(
  table: Record<string, ListenerJson[]> | undefined,
  tallies: Tallies | undefined,
): [Group, ...Group[]] {
  const all = table && Object.values(table).flat()
  const registered = new Map(all?.map((listener) => [listener.id, listener]))
  const runs = new Map(tallies?.called.map((listener) => [listener.id, listener]))
  // One that has run may have been removed since, and then only the trace knows it.
  const toRow = (listener: TracedListener): ListenerRow => ({
    event: listener.event,
    listener: registered.get(listener.id) ?? listener,
    runs: runs.get(listener.id),
  })

  return [
    {
      id: '',
      title: 'All',
      meaning: 'Every listener, with the name or pattern that it was registered for.',
      whenEmpty: 'No listeners yet. Add one with dispatcher.on().',
      rows: all?.map(toRow),
    },
    {
      id: 'called',
      title: 'Called',
      meaning: 'Listeners that have run since the tracer started. Percentiles are within 10%.',
      whenEmpty: 'No listener has run yet',
      rows: tallies?.called.map(toRow),
      sort: '-duration',
    },
    {
      id: 'not-called',
      title: 'Not called',
      meaning: 'Listeners that have not run since the tracer started.',
      whenEmpty: 'Every listener has run',
      rows: tallies?.notCalled.map(toRow),
    },
    {
      id: 'orphaned',
      title: 'Orphaned',
      meaning: 'Methods that were called, and events that were dispatched, with no listener.',
      whenEmpty: 'Nothing has gone unheard',
      rows: tallies?.orphaned.map((event) => ({ event })),
    },
  ]
}

/** What a search looks through. */
export function textOf({ event, listener }: ListenerRow): string {
  const labels = Object.entries(listener?.labels ?? {}).map(([key, value]) => `${key}: ${value}`)
  return [event, listener?.name, listener?.source, listener?.group, ...labels].join(' ')
}
