import type { ListenerJson, Traces } from '@hookline/debug-protocol'
import { splitEvent } from '@hookline/internal'
import type { VNode } from 'preact'
import { useMemo } from 'preact/hooks'
import { hrefOf } from '../address.ts'
import { Empty, NoMatch, NotTracing, Pending } from '../components/empty.tsx'
import { SearchBox } from '../components/search-box.tsx'
import { Source } from '../components/source.tsx'
import { Tags } from '../components/tags.tsx'
import { Windowed } from '../components/windowed.tsx'
import { formatDuration, plural } from '../format.ts'
import { useInspector } from '../inspector.ts'
import { matcher } from '../search.ts'
import { useResource } from '../use-resource.ts'
import { groupsOf, textOf, type ListenerRow } from './listener-groups.ts'
import { EVENT } from './method-rows.ts'

/** Every listener and, with a tracer, which were called, which were not, and what nobody heard. */
export function ListenersView(): VNode {
  const { api, live, address } = useInspector()
  const table = useResource('listeners', live.wiring, () =>
    api.get<Record<string, ListenerJson[]>>('listeners'),
  )
  const traces = useResource(`traces ${live.tracing}`, live.wiring + live.activity, async () =>
    live.tracing ? api.get<Traces>('traces') : undefined,
  )
  const groups = useMemo(() => groupsOf(table.data, traces.data), [table.data, traces.data])
  const group = groups.find(({ id }) => id === address.item) ?? groups[0]
  const rows = useMemo(() => {
    const matches = matcher(address.search)
    return group.rows?.filter((row) => matches(textOf(row)))
  }, [group, address.search])

  function content(): VNode {
    if (group.id && !live.tracing) return <NotTracing />
    if (!rows) return <Pending error={table.error ?? traces.error} />
    if (group.rows?.length === 0) return <Empty title={group.whenEmpty} />
    if (rows.length === 0) return <NoMatch />
    return (
      <Windowed key={group.id} role="list" label={group.title} rows={rows} rowHeight={42}>
        {(row, index) => <Row key={index} row={row} />}
      </Windowed>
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

function Row({ row: { event, listener, runs } }: { row: ListenerRow }): VNode {
  const { overview } = useInspector()
  const [phase, point] = splitEvent(event)
  // An orphan is a hook point or a custom event; a listener without a phase hears only the latter.
  const isMethod = phase || (!listener && overview.methods.some(({ name }) => name === event))
  const href = hrefOf({ view: 'methods', item: isMethod ? point : EVENT + event })

  return (
    <div class={`row listener-row ${phase ?? 'event'}`} role="listitem">
      {listener && (
        <span class="who">
          <b class="name" title={listener.name}>
            {listener.name}
          </b>
          <Tags listener={listener} />
        </span>
      )}
      <a class="name" title={event} href={event.includes('*') ? undefined : href}>
        {phase && <span class="hue">{phase}:</span>}
        {point}
      </a>
      {listener && (
        <>
          <span class="priority">priority {listener.priority}</span>
          <Source source={listener.source} full />
          <span class="time">
            {runs && `${plural(runs.count, 'run')} · ${formatDuration(runs.duration)}`}
          </span>
        </>
      )}
    </div>
  )
}
