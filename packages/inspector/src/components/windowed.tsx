import type { VNode } from 'preact'
import { useLayoutEffect, useRef, useState } from 'preact/hooks'

interface Props<Row> {
  rows: readonly Row[]
  /** In pixels, the same for every row. */
  rowHeight: number
  label: string
  role: 'rowgroup' | 'listbox'
  /** The index of the row to keep in sight, and the id of its element. */
  active?: { index: number; id: string } | undefined
  children: (row: Row, index: number) => VNode
}

const SPARE_ROWS = 8

/** A list of any length, of which only the rows in sight are in the document. */
export function Windowed<Row>(props: Props<Row>): VNode {
  const { rows, rowHeight, label, role, active, children } = props
  const box = useRef<HTMLDivElement>(null)
  const [{ top, height }, setSight] = useState({ top: 0, height: 0 })
  const measure = (): void =>
    setSight({ top: box.current?.scrollTop ?? 0, height: box.current?.clientHeight ?? 0 })

  useLayoutEffect(() => {
    const observer = new ResizeObserver(measure)
    if (box.current) observer.observe(box.current)
    return () => observer.disconnect()
  }, [])

  useLayoutEffect(() => {
    const list = box.current
    if (!list || !active) return
    // One row of margin each way, which also shows the heading above a first row.
    const latest = (active.index - 1) * rowHeight
    const earliest = (active.index + 2) * rowHeight - list.clientHeight
    list.scrollTop = Math.min(latest, Math.max(earliest, list.scrollTop))
    measure()
  }, [active?.id])

  const count = Math.ceil(height / rowHeight) + 2 * SPARE_ROWS
  const first = Math.max(0, Math.min(Math.floor(top / rowHeight) - SPARE_ROWS, rows.length - count))
  return (
    <div
      ref={box}
      class="windowed"
      role={role as 'listbox'}
      tabIndex={0}
      aria-label={label}
      aria-activedescendant={active?.id}
      onScroll={measure}
    >
      <div
        style={{
          '--row': `${rowHeight}px`,
          height: `${rows.length * rowHeight}px`,
          paddingTop: `${first * rowHeight}px`,
        }}
      >
        {rows.slice(first, first + count).map((row, offset) => children(row, first + offset))}
      </div>
    </div>
  )
}
