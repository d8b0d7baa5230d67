import type { VNode } from 'preact'
import { replaceAddress } from '../address.ts'
import { useInspector } from '../inspector.ts'

export interface Column<Row> {
  /** Its name in the address. */
  id: string
  title: string
  /** A first click puts the highest on top. */
  isNumeric?: boolean
  valueOf: (row: Row) => string | number | undefined
}

const collator = new Intl.Collator('en', { numeric: true })

/** The rows in the order that the address's `sort` names. Those without a value come last. */
export function sorted<Row>(rows: Row[], columns: Column<Row>[], sort = ''): Row[] {
  const column = columns.find(({ id }) => id === sort.replace(/^-/, ''))
  if (!column) return rows
  const direction = sort.startsWith('-') ? -1 : 1
  return rows.toSorted((one, other) => {
    const [a, b] = [column.valueOf(one), column.valueOf(other)]
    if (a === undefined || b === undefined) return Number(a === undefined) - Number(b === undefined)
    return direction * (column.isNumeric ? +a - +b : collator.compare(`${a}`, `${b}`))
  })
}

interface Props<Row> {
  as: 'th' | 'span'
  column: Column<Row>
  sort: string | undefined
}

/** A column's header. A click sorts by it, and another reverses the order. */
export function SortHeader<Row>({ as, column, sort }: Props<Row>): VNode {
  const { address } = useInspector()
  const { id, title, isNumeric } = column
  const order = sort === id ? 'ascending' : sort === `-${id}` ? 'descending' : undefined
  const descends = order ? order === 'ascending' : isNumeric
  const Header = as as 'th'
  return (
    <Header class={isNumeric ? 'sort numeric' : 'sort'} role="columnheader" aria-sort={order}>
      <button onClick={() => replaceAddress({ ...address, sort: descends ? `-${id}` : id })}>
        {title}
      </button>
    </Header>
  )
}
