import type { FailedJobJson } from '@hookline/debug-protocol'
import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { plural } from '../format.ts'
import { useInspector } from '../inspector.ts'

interface Props {
  job: FailedJobJson
  onRetried: () => void
}

export function FailedJob({ job, onRetried }: Props): VNode {
  const { api } = useInspector()
  const [isSent, setSent] = useState(false)
  const [refusal, setRefusal] = useState<string>()

  function retry(): void {
    setSent(true)
    setRefusal(undefined)
    api.send('POST', `queue/failed/${job.id}/retry`).then(onRetried, (error: Error) => {
      setSent(false)
      setRefusal(error.message)
    })
  }

  return (
    <li>
      <h3>
        <span class="name">{job.name}</span>
        {job.error.code && <span class="tag">{job.error.code}</span>}
      </h3>
      <button disabled={isSent} onClick={retry}>
        {isSent ? 'Retrying' : 'Retry'}
      </button>
      <p>
        {job.error.name}: {job.error.message}
      </p>
      <p class="facts">
        <code>{job.event}</code>
        <span>{plural(job.attempts, 'attempt')}</span>
        <time dateTime={job.failedAt}>{new Date(job.failedAt).toLocaleString('en-GB')}</time>
        <code>{job.id}</code>
      </p>
      {refusal && (
        <p class="failure" role="alert">
          {refusal}
        </p>
      )}
    </li>
  )
}
