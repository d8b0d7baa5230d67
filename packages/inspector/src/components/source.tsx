import type { VNode } from 'preact'
import { useInspector } from '../inspector.ts'

/** A `file:line:column` as a link that opens the editor. `full` keeps the folders in sight. */
export function Source({ source, full = false }: { source: string; full?: boolean }): VNode {
  const href = useInspector().linkTo(source)
  if (!href) {
    return (
      <span class="source" title={source}>
        <bdi>{source}</bdi>
      </span>
    )
  }
  const place = source.replace(/(:\d+):\d+$/, '$1')
  return (
    <a class="source" href={href} title={source}>
      <bdi>{full ? place : place.slice(place.lastIndexOf('/') + 1)}</bdi>
    </a>
  )
}
