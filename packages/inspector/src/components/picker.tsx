import type { ComponentChildren, VNode } from 'preact'
import { encode, hrefOf, parseAddress, replaceAddress } from '../address.ts'
import { useInspector } from '../inspector.ts'
import { useKeys } from '../use-keys.ts'
import { Windowed } from './windowed.tsx'

interface Props<Row> {
  label: string
  /** A row without an `item` is a heading. */
  rows: readonly Row[]
  rowHeight: number
  chosen: string | undefined
  children: (row: Row) => ComponentChildren
}

const MOVES = new Map([
  ['ArrowDown', 1],
  ['ArrowUp', -1],
  ['PageDown', 10],
  ['PageUp', -10],
  ['End', Infinity],
  ['Home', -Infinity],
])

/** A list that puts the chosen row's `item` in the address, by a click or by the arrow keys. */
export function Picker<Row extends { item?: string }>(props: Props<Row>): VNode {
  const { label, rows, rowHeight, chosen, children } = props
  const { address } = useInspector()
  const index = rows.findIndex(({ item }) => item !== undefined && item === chosen)
  const idOf = (item = ''): string => `option-${encode(item)}`

  useKeys((key, target) => {
    const isSearch = target.matches('[type=search]')
    const move = isSearch && key === 'Enter' ? 0 : MOVES.get(key)
    if (move === undefined || (isSearch && !Number.isFinite(move))) return false
    if (!isSearch && !target.matches('body, nav a, [role=listbox], [role=option]')) return false

    // From the location itself: the address in hand lags behind a key that is held down.
    const now = parseAddress(location.hash)
    const items = rows.flatMap(({ item }) => item ?? [])
    const from = items.indexOf(now.item || (chosen ?? ''))
    const item = items[Math.max(0, Math.min(from + move, items.length - 1))]
    if (item !== undefined) replaceAddress({ ...now, view: address.view, item })
    return true
  })

  return (
    <Windowed
      role="listbox"
      label={label}
      rows={rows}
      rowHeight={rowHeight}
      active={index < 0 ? undefined : { index, id: idOf(chosen) }}
    >
      {(row, at) =>
        row.item === undefined ? (
          <div key={at} class="row heading" role="presentation">
            {children(row)}
          </div>
        ) : (
          <a
            key={row.item}
            id={idOf(row.item)}
            class="row"
            role="option"
            tabIndex={-1}
            aria-selected={at === index}
            href={hrefOf({ ...address, item: row.item })}
          >
            {children(row)}
          </a>
        )
      }
    </Windowed>
  )
}
