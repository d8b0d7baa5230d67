import type { TracedCall } from '@hookline/debug-protocol'
import type { VNode } from 'preact'
import { useRef, useState } from 'preact/hooks'
import { hrefOf } from '../address.ts'
import { Empty, NoMatch, NotTracing } from '../components/empty.tsx'
import { Picker } from '../components/picker.tsx'
import { SearchBox } from '../components/search-box.tsx'
import { formatClock, formatDuration, plural } from '../format.ts'
import { useInspector } from '../inspector.ts'
import { matcher } from '../search.ts'
import { digestOf } from './call-tree.ts'
import { Changes } from './changes.tsx'
import { Waterfall } from './waterfall.tsx'

/** The calls as they come. Until one is chosen, it shows the newest. */
export function CallsView(): VNode {
  const { live, address } = useInspector()
  const [paused, setPaused] = useState<TracedCall[]>()
  const calls = paused ?? live.calls
  const matches = matcher(address.search)
  const rows = calls
    .filter((call) => !address.search || matches(digestOf(call).text))
    .map((call) => ({ item: String(call.id), call }))

  // A call that is being read stays, even when the tracer lets it go.
  const held = useRef<TracedCall | undefined>(undefined)
  const chosen = address.item || rows[0]?.item
  const call = [...calls, held.current].find((it) => it && String(it.id) === chosen)
  held.current = call

  if (!live.tracing) return <NotTracing />
  if (calls.length === 0 && !chosen) {
    return (
      <Empty title="No calls yet">
        <p>Use the application. Each hooked call appears here as soon as it ends.</p>
      </Empty>
    )
  }
  return (
    <div class="split">
      <aside>
        <SearchBox label="Search calls, listeners, paths" />
        {rows.length === 0 && address.search ? (
          <NoMatch />
        ) : (
          <Picker label="Calls" rows={rows} rowHeight={48} chosen={chosen}>
            {(row) => <CallRow call={row.call} />}
          </Picker>
        )}
        <footer>
          {plural(rows.length, 'call')}
          {address.item && <a href={hrefOf({ ...address, item: '' })}>Follow the newest</a>}
          <button onClick={() => setPaused(paused ? undefined : live.calls)}>
            {paused ? 'Resume' : 'Pause'}
          </button>
        </footer>
      </aside>
      {call && <CallDetail key={call.id} call={call} />}
      {!call && chosen && (
        <Empty title="The tracer no longer holds this call">
          <p>
            It keeps only the latest calls, until the application restarts. Its <code>limit</code>{' '}
            option says how many.
          </p>
        </Empty>
      )}
    </div>
  )
}

function CallRow({ call }: { call: TracedCall }): VNode {
  const { changes } = digestOf(call)
  return (
    <span class="call-row">
      <span class="name">{call.name}</span>
      <span class="time">
        {call.duration === undefined ? 'running' : formatDuration(call.duration)}
      </span>
      <small>
        {formatClock(call.startedAt)}
        {changes > 0 && <span class="changed"> {plural(changes, 'change')}</span>}
        {call.error && <span class="failure"> {call.error.name}</span>}
      </small>
    </span>
  )
}

function CallDetail({ call }: { call: TracedCall }): VNode {
  const { origin, outcome, duration } = call
  return (
    <article class="detail">
      <header>
        <h1 class="name">{call.name}</h1>
        <p class="facts">
          <span class={outcome === 'threw' ? 'failure' : ''}>
            {outcome} {duration !== undefined && `after ${formatDuration(duration)}`}
          </span>
          <a href={hrefOf({ view: 'calls', item: String(call.id) })} title="This call's address">
            {formatClock(call.startedAt)}
          </a>
          {origin && (
            <span>
              started by{' '}
              <a href={hrefOf({ view: 'calls', item: String(origin.id) })}>{origin.name}</a>
            </span>
          )}
        </p>
      </header>
      <section>
        <h2 class="section-title">Who changed what</h2>
        <Changes call={call} />
      </section>
      <section>
        <h2 class="section-title">What ran</h2>
        <Waterfall call={call} />
      </section>
    </article>
  )
}
