import type { TracedCall } from '@hookline/debug-protocol'
import type { VNode } from 'preact'
import { Capped } from '../components/capped.tsx'
import { Source } from '../components/source.tsx'
import { changesOf, nameOf, rowsOf } from './call-tree.ts'
import { Values } from './notes.tsx'

/** Each change in a call and in those nested in it, with the step that made it. */
export function Changes({ call }: { call: TracedCall }): VNode {
  if (call.uncompared) {
    return (
      <p class="quiet">This call was not compared. Turn on “Compare changes”, and repeat it.</p>
    )
  }
  const rows = rowsOf(call)
  const changes = rows.flatMap(({ step, ...row }) =>
    step ? changesOf(step).map((change) => ({ ...row, step, change })) : [],
  )
  const isPartial = rows.some(({ call, step }) =>
    step ? step.partial || step.omittedChanges || step.omittedCalls : call.omittedSteps,
  )
  const caveat = isPartial && (
    <p class="quiet">
      This call was too large to compare in full, so a change may have gone unseen. The tracer’s{' '}
      <code>snapshot</code> option sets how much of a value is compared.
    </p>
  )
  if (changes.length === 0) {
    const verdict = call.outcome === 'running' ? 'has seen no change so far' : 'saw no change'
    return (
      caveat || <p class="quiet">The tracer {verdict} to an argument, the result or the handler.</p>
    )
  }
  return (
    <>
      <ol class="changes" aria-label="Changes">
        <Capped rows={changes} step={8}>
          {(row) => (
            <li class={row.step.phase}>
              <span>
                <code class="change">{row.change.path}</code>
                <Values change={row.change} />
              </span>
              <span>
                <span class="quiet">{row.change.kind} by </span>
                <b class="name">{nameOf(row)}</b> <span class="phase">{row.step.phase}</span>
                {row.call !== call && <span class="quiet"> in {row.call.name}</span>}
              </span>
              {row.step.listener && <Source source={row.step.listener.source} />}
            </li>
          )}
        </Capped>
      </ol>
      {caveat}
    </>
  )
}
