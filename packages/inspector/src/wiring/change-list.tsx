import type { VNode } from 'preact'
import { changesOf, type Change, type Difference } from './changes.ts'
import type { Draft } from './draft.ts'
import { useEditor } from './editor.ts'

/** What a draft does to its base, by event. */
export function ChangeList({ draft }: { draft: Draft }): VNode {
  const { nameOf } = useEditor()
  const changes = changesOf(draft)
  return (
    <div class="review" tabIndex={0} role="group" aria-label="Changes">
      {[...new Set(changes.map(({ event }) => event))].map((event) => (
        <section key={event}>
          <h3>
            <code>{event}</code>
          </h3>
          {draft.clashes?.includes(event) && (
            <p class="note">The other editor changed the same thing here. Yours replaces theirs.</p>
          )}
          <ul>
            {changes
              .filter((it) => it.event === event)
              .map(({ kind, entries, differences }) => (
                <li class={kind}>
                  <span class="tag">{kind}</span> <b>{entries.map(nameOf).join(', then ')}</b>
                  {differences.map((it) => (
                    <Line kind={kind} {...it} />
                  ))}
                </li>
              ))}
          </ul>
        </section>
      ))}
    </div>
  )
}

function Line({ kind, path, from, to }: Difference & Pick<Change, 'kind'>): VNode {
  const show = (value: unknown): string => JSON.stringify(value) ?? 'not set'
  return (
    <code>
      {path.join('.')}: {kind !== 'added' && <del>{show(from)}</del>}
      {kind === 'changed' && ' → '}
      {kind !== 'removed' && <ins>{show(to)}</ins>}
    </code>
  )
}
