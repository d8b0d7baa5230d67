import type { ComponentChildren, VNode } from 'preact'
import { useState } from 'preact/hooks'

interface Props<Row> {
  rows: readonly Row[]
  /** How many rows it shows at first, and adds at each click. */
  step: number
  children: (row: Row, index: number) => ComponentChildren
}

/** The items of a list whose rows differ in height, a portion at a time. */
export function Capped<Row>({ rows, step, children }: Props<Row>): VNode {
  const [shown, setShown] = useState(step)
  const left = rows.length - shown
  return (
    <>
      {rows.slice(0, shown).map(children)}
      {left > 0 && (
        <li class="more">
          <button onClick={() => setShown(shown + step)}>
            Show more ({left.toLocaleString('en')} left)
          </button>
        </li>
      )}
    </>
  )
}
