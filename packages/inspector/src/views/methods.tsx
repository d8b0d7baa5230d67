import type { VNode } from 'preact'
import { useMemo } from 'preact/hooks'
import { Empty, NoMatch } from '../components/empty.tsx'
import { Picker } from '../components/picker.tsx'
import { SearchBox } from '../components/search-box.tsx'
import { plural } from '../format.ts'
import { useInspector } from '../inspector.ts'
import { MethodDetail } from './method-detail.tsx'
import { methodRows, type MethodRow } from './method-rows.ts'

export function MethodsView(): VNode {
  const { services, overview, address } = useInspector()
  const rows = useMemo(
    () => methodRows(services, overview, address.search),
    [services, overview, address.search],
  )
  const chosen = address.item || rows.find(({ item }) => item)?.item

  if (services.length + overview.events.length === 0) {
    return (
      <Empty title="No hook points yet">
        <p>
          Mark a class <code>@Hookable</code>. A dispatcher of your own knows a class once an
          instance is attached, or from the start if you list it:
        </p>
        <pre>{'new EventDispatcher({ services: [MyService] })'}</pre>
      </Empty>
    )
  }
  return (
    <div class="split">
      <aside>
        <SearchBox label="Search methods" />
        {rows.length === 0 ? (
          <NoMatch />
        ) : (
          <Picker label="Methods" rows={rows} rowHeight={28} chosen={chosen}>
            {(row) => (
              <>
                <span class="name" title={row.text}>
                  {row.text}
                </span>
                {row.item && <Counts counts={row.counts} />}
              </>
            )}
          </Picker>
        )}
        <footer>
          {plural(services.length, 'service')} · {plural(overview.methods.length, 'method')}
        </footer>
      </aside>
      {chosen && <MethodDetail key={chosen} item={chosen} />}
    </div>
  )
}

const MOST_PIPS = 4

/** The total, after a pip for each listener in its phase's colour. */
function Counts({ counts }: Pick<MethodRow, 'counts'>): VNode {
  if (counts.some(([, count]) => count === null)) return <span class="count failure">cycle</span>
  const total = counts.reduce((sum, [, count]) => sum + (count ?? 0), 0)
  const title = counts.map(([phase, count]) => `${count} ${phase}`).join(', ')
  return (
    <span class={total ? 'count' : 'count none'} title={title}>
      {counts.map(
        ([phase, count]) =>
          !!count && <i class={`pips ${phase}`} style={{ '--pips': Math.min(count, MOST_PIPS) }} />,
      )}
      <span> {total}</span>
    </span>
  )
}
