import type { TracedCall } from '@hookline/debug-protocol'
import type { VNode } from 'preact'
import { useMemo } from 'preact/hooks'
import { Capped } from '../components/capped.tsx'
import { Source } from '../components/source.tsx'
import { formatDuration } from '../format.ts'
import { nameOf } from './call-tree.ts'
import { failuresOf, slowestOf, waitsOf, type Culprit } from './culprits.ts'
import { Thrown } from './notes.tsx'

/** Below this many milliseconds, nobody asks where a call's time went. */
const NOTICEABLE = 1

/** What a reader would otherwise search the waterfall for, in a sentence each. */
export function Findings({ call }: { call: TracedCall }): VNode | null {
  const findings = useMemo(() => findingsOf(call), [call])
  if (findings.length === 0) return null
  return (
    <ul class="findings" aria-label="Findings">
      <Capped rows={findings} step={4}>
        {(finding) => finding}
      </Capped>
    </ul>
  )
}

function findingsOf(call: TracedCall): VNode[] {
  const failures = failuresOf(call).map((row) => (
    <li class={`${row.step.phase} failed`}>
      <Who row={row} root={call} />{' '}
      {row.step.error ? (
        <Thrown error={row.step.error} />
      ) : (
        <span class="failure">refused the call</span>
      )}
    </li>
  ))
  const waits = waitsOf(call).map((row) => (
    <li class={row.step.phase}>
      {!row.step.listener?.background && call.outcome === 'running'
        ? 'The call waits for '
        : 'The call has left behind '}
      <Who row={row} root={call} />
      {row.step.elapsed !== undefined && (
        <>
          , which has run for <b>{formatDuration(row.step.elapsed)}</b>
        </>
      )}
    </li>
  ))
  const { duration = 0 } = call
  const slowest = duration >= NOTICEABLE && slowestOf(call)
  if (!slowest || slowest.own < duration / 2) return [...failures, ...waits]
  const time = (
    <li class={slowest.row.step.phase}>
      <Who row={slowest.row} root={call} /> took <b>{formatDuration(slowest.own)}</b> of the call’s{' '}
      {formatDuration(duration)}
    </li>
  )
  return [...failures, ...waits, time]
}

function Who({ row, root }: { row: Culprit; root: TracedCall }): VNode {
  const { listener, phase } = row.step
  return (
    <>
      <b class="name">{nameOf(row)}</b>{' '}
      <span class="quiet">
        (<span class="phase">{phase}</span>
        {row.call !== root && ` in ${row.call.name}`}
        {listener?.background && ', in the background'}
        {listener && (
          <>
            , <Source source={listener.source} />
          </>
        )}
        )
      </span>
    </>
  )
}
