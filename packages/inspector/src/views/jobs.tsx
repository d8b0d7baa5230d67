import type { CountsJson, FailedJobJson } from '@hookline/debug-protocol'
import type { VNode } from 'preact'
import { useEffect, useState } from 'preact/hooks'
import { hrefOf } from '../address.ts'
import { Empty, Pending } from '../components/empty.tsx'
import { plural } from '../format.ts'
import { useInspector } from '../inspector.ts'
import { useResource } from '../use-resource.ts'
import { FailedJob } from './failed-job.tsx'

const STATES = ['waiting', 'running', 'failed', 'completed'] as const

/** Other processes change the jobs too, so no stream could tell of it all. */
const REFRESH_MS = 2000

export function JobsView(): VNode {
  const { api, address } = useInspector()
  const chosen = address.item
  const [version, setVersion] = useState(0)
  const refresh = (): void => setVersion((it) => it + 1)
  useEffect(() => {
    const timer = setInterval(() => document.hidden || refresh(), REFRESH_MS)
    return () => clearInterval(timer)
  }, [])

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
        <p class="facts">in all processes; completed jobs count for an hour</p>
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
          {chosen && <a href={hrefOf({ view: 'jobs' })}>All listeners</a>}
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
  return (
    <table>
      <thead>
        <tr>
          <th scope="col">Listener</th>
          {STATES.map((state) => (
            <th scope="col">{state}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr key={row.name}>
            <th scope="row" class="name" title={row.name}>
              <a href={hrefOf({ view: 'jobs', item: row.name })}>{row.name}</a>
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
