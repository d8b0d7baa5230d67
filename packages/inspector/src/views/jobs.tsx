import type { CountsJson, FailedJobJson } from '@hookline/debug-protocol'
import type { VNode } from 'preact'
import { hrefOf } from '../address.ts'
import { Empty, Pending } from '../components/empty.tsx'
import { SortHeader, sorted, type Column } from '../components/sorting.tsx'
import { plural } from '../format.ts'
import { useInspector } from '../inspector.ts'
import { useResource } from '../use-resource.ts'
import { useTicks } from '../use-ticks.ts'
import { FailedJob } from './failed-job.tsx'

const STATES = ['waiting', 'running', 'failed', 'completed'] as const

const columns: Column<CountsJson>[] = [
  { id: 'name', title: 'Listener', valueOf: ({ name }) => name },
  ...STATES.map((id) => ({
    id,
    title: id,
    isNumeric: true,
    valueOf: (row: CountsJson) => row[id],
  })),
]

/** Other processes change the jobs too, so no stream could tell of it all. */
const REFRESH_MS = 2000

export function JobsView(): VNode {
  const { api, address } = useInspector()
  const chosen = address.item
  const [version, refresh] = useTicks(REFRESH_MS)

  const query = chosen ? `?name=${encodeURIComponent(chosen)}` : ''
  const counts = useResource('counts', version, () => api.get<CountsJson[]>('queue'))
  const failed = useResource(query, version, () => api.get<FailedJobJson[]>(`queue/failed${query}`))

  if (!counts.data) return <Pending error={counts.error} />
  if (counts.data.length === 0) {
    return (
      <Empty title="No durable listeners">
        <p>
          Add one with <code>queue.on()</code>, and its jobs appear here.
        </p>
      </Empty>
    )
  }
  const total = counts.data
    .filter(({ name }) => !chosen || name === chosen)
    .reduce((sum, row) => sum + row.failed, 0)
  const error = counts.error ?? failed.error

  return (
    <article class="detail jobs">
      <header>
        <h1>{plural(counts.data.length, 'durable listener')}</h1>
        <p class="facts">in all processes; a worker deletes completed jobs after an hour</p>
      </header>
      {error && (
        <p class="failure" role="alert">
          {error.message} What you see may be out of date.
        </p>
      )}
      <Counts rows={counts.data} />
      <section aria-label="Failed jobs">
        <div class="section-title">
          <h2>
            {plural(total, 'failed job')} {chosen && `of ${chosen}`}{' '}
            {!!failed.data?.length && failed.data.length < total && (
              <small>the latest {failed.data.length}</small>
            )}
          </h2>
          {chosen && <a href={hrefOf({ view: 'jobs', sort: address.sort })}>All listeners</a>}
        </div>
        <ul class="problems">
          {failed.data?.map((job) => (
            <FailedJob key={`${job.id} ${job.attempts}`} job={job} onRetried={refresh} />
          ))}
        </ul>
      </section>
    </article>
  )
}

function Counts({ rows }: { rows: CountsJson[] }): VNode {
  const { sort } = useInspector().address
  return (
    <table>
      <thead>
        <tr>
          {columns.map((column) => (
            <SortHeader as="th" column={column} sort={sort} />
          ))}
        </tr>
      </thead>
      <tbody>
        {sorted(rows, columns, sort).map((row) => (
          <tr key={row.name}>
            <th scope="row" class="name" title={row.name}>
              <a href={hrefOf({ view: 'jobs', item: row.name, sort })}>{row.name}</a>
            </th>
            {STATES.map((state) => (
              <td class={row[state] === 0 ? 'quiet' : state === 'failed' ? 'failure' : undefined}>
                {row[state].toLocaleString('en')}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  )
}
