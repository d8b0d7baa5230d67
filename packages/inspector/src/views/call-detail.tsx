import type { TracedCall } from '@hookline/debug-protocol'
import type { VNode } from 'preact'
import { hrefOf } from '../address.ts'
import { formatClock, formatDuration } from '../format.ts'
import { useInspector } from '../inspector.ts'
import { requestLine } from './call-tree.ts'
import { Changes } from './changes.tsx'
import { Findings } from './findings.tsx'
import { Waterfall } from './waterfall.tsx'

export function CallDetail({ call }: { call: TracedCall }): VNode {
  const { list } = useInspector().address
  const { origin, outcome, duration, elapsed, request } = call
  return (
    <article class="detail" tabIndex={0} aria-label={call.name}>
      <header>
        <h1 class="name">{call.name}</h1>
        <p class="facts">
          {request && <code>{requestLine(request)}</code>}
          <span class={outcome === 'threw' ? 'failure' : ''}>
            {outcome} {duration !== undefined && `after ${formatDuration(duration)}`}
            {elapsed !== undefined && `for ${formatDuration(elapsed)}`}
          </span>
          <a
            href={hrefOf({ view: 'calls', list, item: String(call.id) })}
            title="This call's address"
          >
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
      <Findings call={call} />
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
