import type { TracedCall } from '@hookline/debug-protocol'
import type { VNode } from 'preact'
import { Capped } from '../components/capped.tsx'
import { Source } from '../components/source.tsx'
import { changesOf, nameOf, rowsOf } from './call-tree.ts'
import { Values } from './notes.tsx'

/** Each change in a call and in those nested in it, with the step that made it. */
export function Changes({ call }: { call: TracedCall }): VNode {
  const changes = rowsOf(call).flatMap(({ step, ...row }) =>
    step ? changesOf(step).map((change) => ({ ...row, step, change })) : [],
  )
  if (changes.length === 0) {
    return <p class="quiet">The tracer saw no change to an argument, the result or the handler.</p>
  }
  return (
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
  )
}
