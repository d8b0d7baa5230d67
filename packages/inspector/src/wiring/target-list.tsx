import type { VNode } from 'preact'
import { NoMatch } from '../components/empty.tsx'
import { Picker } from '../components/picker.tsx'
import { SearchBox } from '../components/search-box.tsx'
import { plural } from '../format.ts'
import { useInspector } from '../inspector.ts'
import { matcher } from '../search.ts'
import { methodRows } from '../views/method-rows.ts'
import { changesOf } from './changes.ts'
import { eventsOf, faultsOf } from './draft.ts'
import { useEditor } from './editor.ts'
import { TargetDetail } from './target-detail.tsx'
import { reachOf, targetOf } from './targets.ts'

/** The hook points, below the patterns and other names that have entries, beside the chosen one. */
export function TargetList(): VNode {
  const { services, overview, address } = useInspector()
  const { draft, points } = useEditor()
  const search = address.search.trim()

  const known = new Set(points.map(({ name }) => name))
  const wired = eventsOf(draft).map(targetOf).filter(matcher(search))
  const typed = search.includes('*') && reachOf(search, points).length > 0 ? [search] : []
  const others = [...new Set([...typed, ...wired])].filter((it) => !known.has(it))
  const group = (text: string, items: string[]): { item?: string; text: string }[] =>
    items.length ? [{ text }, ...items.map((item) => ({ item, text: item }))] : []
  const rows = [
    ...group(
      'Patterns',
      others.filter((it) => it.includes('*')),
    ),
    ...group(
      'Other names',
      others.filter((it) => !it.includes('*')),
    ),
    ...methodRows(services, { ...overview, events: [] }, search),
  ]
  const chosen = address.item || rows.find(({ item }) => item)?.item

  const changed = new Set(changesOf(draft).map(({ event }) => targetOf(event)))
  const marksOf = (target: string): VNode => {
    const items = draft.items.filter(({ event }) => targetOf(event) === target)
    return (
      <>
        {items.some((it) => faultsOf(it).length > 0) ? (
          <span class="tag faulty">error</span>
        ) : (
          changed.has(target) && <span class="tag unsaved">unsaved</span>
        )}
        {items.length > 0 && (
          <span class="count" title={plural(items.length, 'plugin')}>
            {items.length}
          </span>
        )}
      </>
    )
  }

  return (
    <div class="split">
      <aside>
        <SearchBox label="Search hook points" />
        {rows.length === 0 ? (
          <NoMatch />
        ) : (
          <Picker label="Hook points" rows={rows} rowHeight={28} chosen={chosen}>
            {({ item, text }) => (
              <>
                <span class="name" title={text}>
                  {text}
                </span>
                {item && marksOf(item)}
              </>
            )}
          </Picker>
        )}
        <footer>Search with * to wire a pattern</footer>
      </aside>
      {chosen && <TargetDetail key={chosen} target={chosen} />}
    </div>
  )
}
