import type { Problem } from '@hookline/core'
import type { VNode } from 'preact'
import { Capped } from '../components/capped.tsx'
import { Empty } from '../components/empty.tsx'
import { Source } from '../components/source.tsx'
import { plural } from '../format.ts'
import { useInspector } from '../inspector.ts'

const TITLES: Record<Problem['code'], string> = {
  UNKNOWN_HOOK_POINT: 'A listener is aimed at nothing',
  ASYNC_LISTENER: 'An async listener is on a synchronous method',
  ORDER_CYCLE: 'Listeners wait for each other',
  UNKNOWN_LISTENER: 'An order names no listener',
  NAME_CLASH: 'Two classes share a name',
}

/** A `file:line:column` in a sentence. It starts at a word, so a long name is scanned once. */
const SOURCE = /(?<=^|[\s(])([^\s()]+:\d+:\d+)/

export function ProblemsView(): VNode {
  const { problems } = useInspector()
  if (problems.length === 0) {
    return (
      <Empty title="No problems">
        <p>
          <code>verify()</code> finds every listener aimed at a hook point, able to run there, and
          in an order that can be kept.
        </p>
      </Empty>
    )
  }
  return (
    <article class="detail">
      <header>
        <h1>{plural(problems.length, 'problem')}</h1>
        <p class="facts">
          <span>
            found by <code>verify()</code>
          </span>
        </p>
      </header>
      <ul class="problems">
        <Capped rows={problems} step={50}>
          {({ code, message }) => (
            <li>
              <h2>
                {TITLES[code]} <span class="tag">{code}</span>
              </h2>
              <p>
                {message
                  .split(SOURCE)
                  .map((part, index) => (index % 2 ? <Source source={part} full /> : part))}
              </p>
            </li>
          )}
        </Capped>
      </ul>
    </article>
  )
}
