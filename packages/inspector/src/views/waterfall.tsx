import type { TracedCall } from '@hookline/debug-protocol'
import type { VNode } from 'preact'
import { useMemo } from 'preact/hooks'
import { hrefOf } from '../address.ts'
import { Capped } from '../components/capped.tsx'
import { Source } from '../components/source.tsx'
import { formatDuration } from '../format.ts'
import { changesOf, itemOf, nameOf, rowsOf, type WaterfallRow } from './call-tree.ts'
import { CallNotes, StepNotes } from './notes.tsx'

/** Deeper rows stop moving right, or a long chain would push their names out of sight. */
const MOST_INDENTS = 12

/** Every step of a call on one time line, with the calls nested in it. */
export function Waterfall({ call }: { call: TracedCall }): VNode {
  const rows = useMemo(() => rowsOf(call), [call])
  // Background listeners may end after the call.
  const end = rows.reduce((latest, row) => {
    const { start, duration, elapsed = 0 } = row.step ?? row.call
    return Math.max(latest, start + (duration ?? elapsed))
  }, call.start)
  const share = (ms: number): string => `${(100 * ms) / (end - call.start || 1)}%`

  return (
    <ol class="waterfall" aria-label="Steps">
      <Capped rows={rows} step={150}>
        {(row) => {
          const { step } = row
          const { start, duration, outcome } = step ?? row.call
          const marks = [step?.phase ?? 'call', outcome, step && changesOf(step)[0] && 'changer']
          return (
            <li class={marks.filter(Boolean).join(' ')}>
              <Title row={row} />
              <span class="notes">
                {step ? <StepNotes step={step} /> : <CallNotes call={row.call} />}
              </span>
              {step?.listener ? <Source source={step.listener.source} /> : <span class="source" />}
              <span class="track">
                {outcome !== 'skipped' && (
                  <i
                    style={{
                      left: share(start - call.start),
                      width: share(duration ?? end - start),
                    }}
                  />
                )}
              </span>
              <span class="time">{duration === undefined ? '' : formatDuration(duration)}</span>
            </li>
          )
        }}
      </Capped>
    </ol>
  )
}

function Title({ row }: { row: WaterfallRow }): VNode {
  const { call, step, indent } = row
  const name = nameOf(row)
  return (
    <span class="title" style={{ '--indent': Math.min(indent, MOST_INDENTS) }}>
      {step ? (
        <>
          <span class="phase">{step.phase}</span>
          <span class="name" title={name}>
            {name}
          </span>
        </>
      ) : (
        <a class="name" title={name} href={hrefOf({ view: 'methods', item: itemOf(call) })}>
          {name}
        </a>
      )}
    </span>
  )
}
