import type { ListenerJson, Tallies } from '@hookline/debug-protocol'
import { splitEvent } from '@hookline/internal'
import type { VNode } from 'preact'
import { useMemo } from 'preact/hooks'
import { hrefOf } from '../address.ts'
import { Empty, NoMatch, NotTracing, Pending } from '../components/empty.tsx'
import { SearchBox } from '../components/search-box.tsx'
import { SortHeader, sorted, type Column } from '../components/sorting.tsx'
import { Source } from '../components/source.tsx'
import { Tags } from '../components/tags.tsx'
import { Windowed } from '../components/windowed.tsx'
import { formatDuration } from '../format.ts'
import { useInspector } from '../inspector.ts'
import { matcher } from '../search.ts'
import { useResource } from '../use-resource.ts'
import { groupsOf, textOf, type ListenerRow } from './listener-groups.ts'
import { EVENT } from './method-rows.ts'

const COUNTS = { count: 'Runs', failures: 'Failures' } as const
const TIMES = { p50: 'p50', p95: 'p95', p99: 'p99', max: 'Max', duration: 'Total' } as const
const FIGURES = Object.entries({ ...COUNTS, ...TIMES }) as [
  keyof typeof COUNTS | keyof typeof TIMES,
  string,
][]

const columns: Column<ListenerRow>[] = [
  { id: 'name', title: 'Listener', valueOf: ({ listener }) => listener?.name },
  { id: 'event', title: 'Event', valueOf: ({ event }) => event },
  { id: 'source', title: 'Source', valueOf: ({ listener }) => listener?.source },
  { id: 'priority', title: 'Priority', isNumeric: true, valueOf: (row) => row.listener?.priority },
  ...FIGURES.map(([id, title]) => ({
    id,
    title,
    isNumeric: true,
    valueOf: ({ runs }: ListenerRow) => runs?.[id],
  })),
]

/** Every listener and, with a tracer, which were called, which were not, and what nobody heard. */
export function ListenersView(): VNode {
  const { api, live, address } = useInspector()
  const table = useResource('listeners', live.wiring, () =>
    api.get<Record<string, ListenerJson[]>>('listeners'),
  )
  const tallies = useResource(`tallies ${live.tracing}`, live.wiring + live.activity, async () =>
    live.tracing ? api.get<Tallies>('traces/listeners') : undefined,
  )
  const groups = useMemo(() => groupsOf(table.data, tallies.data), [table.data, tallies.data])
  const group = groups.find(({ id }) => id === address.item) ?? groups[0]
  const sort = address.sort ?? group.sort
  const rows = useMemo(() => {
    const matches = matcher(address.search)
    const found = group.rows?.filter((row) => matches(textOf(row)))
    return found && sorted(found, columns, sort)
  }, [group, address.search, sort])
  const hasRuns = live.tracing && (group.id === '' || group.id === 'called')
  const shown =
    group.id === 'orphaned' ? columns.slice(1, 2) : hasRuns ? columns : columns.slice(0, 4)

  function content(): VNode {
    if (group.id && !live.tracing) return <NotTracing />
    if (!rows) return <Pending error={table.error ?? tallies.error} />
    if (group.rows?.length === 0) return <Empty title={group.whenEmpty} />
    if (rows.length === 0) return <NoMatch />
    return (
      <div
        class={`listener-table columns-${shown.length}`}
        role="table"
        aria-label="Listeners"
        aria-rowcount={rows.length + 1}
      >
        <div class="listener-row" role="row" aria-rowindex={1}>
          {shown.map((column) => (
            <SortHeader as="span" column={column} sort={sort} />
          ))}
        </div>
        <Windowed key={group.id} role="rowgroup" label={group.title} rows={rows} rowHeight={36}>
          {(row, index) => <Row key={index} row={row} place={index + 2} hasRuns={hasRuns} />}
        </Windowed>
      </div>
    )
  }

  return (
    <div class="sheet">
      <div class="toolbar">
        <nav class="segments" aria-label="Groups">
          {groups.map(({ id, title, rows }) => (
            <a href={hrefOf({ ...address, item: id })} aria-current={id === group.id}>
              {title} <small>{rows?.length.toLocaleString('en')}</small>
            </a>
          ))}
        </nav>
        <SearchBox label="Search names, events, files, labels" />
        <p class="quiet">{group.meaning}</p>
      </div>
      {content()}
    </div>
  )
}

function Row({
  row,
  place,
  hasRuns,
}: {
  row: ListenerRow
  place: number
  hasRuns: boolean
}): VNode {
  const { event, listener, runs } = row
  const { overview } = useInspector()
  const [phase, point] = splitEvent(event)
  // An orphan is a hook point or a custom event; a listener without a phase hears only the latter.
  const isMethod = phase || (!listener && overview.methods.some(({ name }) => name === event))
  const href = hrefOf({ view: 'methods', item: isMethod ? point : EVENT + event })

  return (
    <div class={`row listener-row ${phase ?? 'event'}`} role="row" aria-rowindex={place}>
      {listener && (
        <span class="who" role="cell">
          <b class="name" title={listener.name}>
            {listener.name}
          </b>
          <Tags listener={listener} />
        </span>
      )}
      <span class="name" role="cell" title={event}>
        <a href={event.includes('*') ? undefined : href}>
          {phase && <span class="hue">{phase}:</span>}
          {point}
        </a>
      </span>
      {listener && (
        <>
          <span class="where" role="cell">
            <Source source={listener.source} full />
          </span>
          <span class="time" role="cell">
            {listener.priority}
          </span>
        </>
      )}
      {hasRuns &&
        FIGURES.map(([id]) => (
          <span class={id === 'failures' && runs?.failures ? 'time failure' : 'time'} role="cell">
            {runs && (id in COUNTS ? runs[id].toLocaleString('en') : formatDuration(runs[id]))}
          </span>
        ))}
    </div>
  )
}
