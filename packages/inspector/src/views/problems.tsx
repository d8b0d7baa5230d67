import type { Problem } from '@hookline/core'
import type { ComponentChildren, VNode } from 'preact'
import { Capped } from '../components/capped.tsx'
import { Empty } from '../components/empty.tsx'
import { Source } from '../components/source.tsx'
import { plural } from '../format.ts'
import { useInspector } from '../inspector.ts'

const TITLES: Partial<Record<string, string>> = {
  UNKNOWN_HOOK_POINT: 'A listener is aimed at nothing',
  ASYNC_LISTENER: 'An async listener is on a synchronous method',
  ORDER_CYCLE: 'Listeners wait for each other',
  UNKNOWN_LISTENER: 'An order names no listener',
  NAME_CLASH: 'Two classes share a name',
  DUPLICATE_LISTENER: 'A listener is registered twice',
  MISSED_GUARD: 'A guard can be missed',
  RENAMED_HOOK_POINT: 'A listener uses an old name',
  PLUGIN_ORDER: 'Plugins run in an order that defeats them',
  NO_AUDIENCE: 'A token for any audience is accepted',
}

/** A `file:line:column` in a sentence. It starts at a word, so a long name is scanned once. */
const SOURCE = /(?<=^|[\s(])([^\s()]+:\d+:\d+)/

export function ProblemsView(): VNode {
  const { problems, warnings } = useInspector()
  if (problems.length + warnings.length === 0) {
    return (
      <Empty title="No problems">
        <p>
          <code>verify()</code> finds every listener aimed at a hook point, able to run there, and
          in an order that can be kept. Its strict checks have no warning either.
        </p>
      </Empty>
    )
  }
  return (
    <article class="detail">
      <header>
        <h1>
          {plural(problems.length, 'error')}, {plural(warnings.length, 'warning')}
        </h1>
      </header>
      <Section title="Errors" rows={problems}>
        <code>verify()</code> reports these. The listeners cannot run as they are registered.
      </Section>
      <Section title="Warnings" rows={warnings}>
        Only <code>{'verify({ strict: true })'}</code> reports these. They are legal, but almost
        surely mistakes.
      </Section>
    </article>
  )
}

interface Props {
  title: string
  rows: Problem<string>[]
  children: ComponentChildren
}

function Section({ title, rows, children }: Props): VNode | null {
  if (rows.length === 0) return null
  return (
    <section aria-label={title}>
      <h2>{title}</h2>
      <p class="section-title quiet">
        <span>{children}</span>
      </p>
      <ul class="problems">
        <Capped rows={rows} step={50}>
          {({ code, message, warning }) => (
            <li class={warning && 'warning'}>
              <h3>
                {TITLES[code] ?? 'This is probably a mistake'} <span class="tag">{code}</span>
              </h3>
              <p>
                {message
                  .split(SOURCE)
                  .map((part, index) => (index % 2 ? <Source source={part} full /> : part))}
              </p>
            </li>
          )}
        </Capped>
      </ul>
    </section>
  )
}
