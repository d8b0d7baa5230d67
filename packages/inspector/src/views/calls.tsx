import type { CallList, TracedCall } from '@hookline/debug-protocol'
import type { VNode } from 'preact'
import { useRef, useState } from 'preact/hooks'
import { hrefOf } from '../address.ts'
import { Empty, NoMatch, NotTracing, Pending } from '../components/empty.tsx'
import { Picker } from '../components/picker.tsx'
import { SearchBox } from '../components/search-box.tsx'
import { formatClock, formatDuration, plural } from '../format.ts'
import { useInspector } from '../inspector.ts'
import { matcher } from '../search.ts'
import { MOST_CALLS } from '../stream.ts'
import { CallDetail } from './call-detail.tsx'
import { lists, useCallList } from './call-lists.ts'
import { digestOf, nameOf, requestLine } from './call-tree.ts'
import { ChangesSwitch } from './changes-switch.tsx'
import { failuresOf, slowestOf, waitsOf } from './culprits.ts'

export function CallsView(): VNode {
  return useInspector().live.tracing ? <Lists /> : <NotTracing />
}

function Lists(): VNode {
  const { address } = useInspector()
  const list = lists.find(({ id }) => id === address.list) ?? lists[0]
  const { state, calls, error } = useCallList(list.id)

  return (
    <div class="sheet">
      <div class="toolbar">
        <nav class="segments" aria-label="Lists">
          {lists.map(({ id, title }) => {
            const count = id === 'failed' || id === 'running' ? state?.counts[id] : undefined
            const href = hrefOf({ ...address, item: '', list: id === 'recent' ? '' : id })
            return (
              <a href={href} aria-current={id === list.id}>
                {title}{' '}
                <small class={id === 'failed' && count ? 'failure' : undefined}>
                  {count?.toLocaleString('en')}
                </small>
              </a>
            )
          })}
        </nav>
        {state && <ChangesSwitch state={state} />}
        {calls && error && (
          <p class="failure" role="alert">
            {error.message} What you see may be out of date.
          </p>
        )}
      </div>
      {calls ? (
        <Calls key={list.id} list={list} latest={calls} total={state?.counts[list.id] ?? 0} />
      ) : (
        <Pending error={error} />
      )}
    </div>
  )
}

interface Props {
  list: (typeof lists)[number]
  latest: TracedCall[]
  /** How many the tracer holds. */
  total: number
}

/** One list of calls. Until one is chosen, it shows the first. */
function Calls({ list, latest, total }: Props): VNode {
  const { address } = useInspector()
  const [paused, setPaused] = useState<TracedCall[]>()
  const calls = paused ?? latest
  const matches = matcher(address.search)
  const rows = calls
    .filter((call) => !address.search || matches(digestOf(call).text))
    .map((call) => ({ item: String(call.id), call }))

  // A call that is being read stays, even when the tracer lets it go.
  const held = useRef<TracedCall | undefined>(undefined)
  const chosen = address.item || rows[0]?.item
  const call = [...calls, held.current].find((it) => it && String(it.id) === chosen)
  // One that has left the running calls has ended, and its old trace would say otherwise.
  held.current = list.id === 'running' ? undefined : call

  if (calls.length === 0 && !chosen) {
    return (
      <Empty title={list.whenEmpty[0]}>
        <p>{list.whenEmpty[1]}</p>
      </Empty>
    )
  }
  return (
    <div class="split">
      <aside>
        <SearchBox label="Search names, paths, “threw”" />
        {rows.length === 0 ? (
          address.search ? (
            <NoMatch />
          ) : (
            <Empty title={list.whenEmpty[0]} />
          )
        ) : (
          <Picker label="Calls" rows={rows} rowHeight={48} chosen={chosen}>
            {(row) => <CallRow call={row.call} list={list.id} />}
          </Picker>
        )}
        <footer>
          {plural(rows.length, 'call')}
          {total > MOST_CALLS && ` of ${total.toLocaleString('en')}`}
          {address.item && list.id === 'recent' && (
            <a href={hrefOf({ ...address, item: '' })}>Follow the newest</a>
          )}
          <button onClick={() => setPaused(paused ? undefined : latest)}>
            {paused ? 'Resume' : 'Pause'}
          </button>
        </footer>
      </aside>
      {call && <CallDetail key={call.id} call={call} />}
      {!call && chosen && <Gone list={list.id} item={chosen} />}
    </div>
  )
}

function Gone({ list, item }: { list: CallList; item: string }): VNode {
  if (list === 'running') {
    return (
      <Empty title="This call has ended">
        <p>
          It may be among{' '}
          <a class="link" href={hrefOf({ view: 'calls', list: 'slowest', item })}>
            the slowest calls
          </a>
          .
        </p>
      </Empty>
    )
  }
  return (
    <Empty title="This list no longer holds this call">
      <p>
        The tracer keeps as many calls as its <code>limit</code> option says, until the application
        restarts.
      </p>
    </Empty>
  )
}

function CallRow({ call, list }: { call: TracedCall; list: CallList }): VNode {
  const { changes } = digestOf(call)
  const time = call.duration ?? call.elapsed
  const failure = call.failed && failuresOf(call)[0]
  const culprit = list === 'running' ? waitsOf(call)[0] : list === 'slowest' && slowestOf(call)?.row
  const relation =
    list === 'slowest' ? 'most in' : call.outcome === 'running' ? 'waits for' : 'has left behind'
  return (
    <span class="call-row">
      <span class="name" title={call.name}>
        {call.request ? requestLine(call.request) : call.name}
      </span>
      <span class="time">{time === undefined ? 'running' : formatDuration(time)}</span>
      <small>
        <span>{formatClock(call.startedAt)}</span>
        {changes > 0 && <span class="changed"> {plural(changes, 'change')}</span>}
        {call.failed && (
          <span class="failure">
            {' '}
            {call.error?.name ?? `${failure ? nameOf(failure) : 'a nested call'} failed`}
          </span>
        )}
        {culprit && (
          <span>
            {' '}
            {relation} {nameOf(culprit)}
          </span>
        )}
      </small>
    </span>
  )
}
