import type { ComponentChildren, VNode } from 'preact'
import { hrefOf } from '../address.ts'
import { useInspector } from '../inspector.ts'
import { isField, useKeys } from '../use-keys.ts'
import type { View } from '../views.ts'

const STATUS = { connecting: 'Connecting', live: 'Live', offline: 'Reconnecting' }

interface Props {
  views: View[]
  /** The process that answered last. */
  process: string | undefined
  children: ComponentChildren
}

export function Header({ views, process, children }: Props): VNode {
  const inspector = useInspector()
  const { address, live } = inspector

  useKeys((key, target) => {
    const view = isField(target) ? undefined : views[Number(key) - 1]
    if (view) location.hash = hrefOf({ view: view.id })
    return view !== undefined
  })

  return (
    <header class="top">
      <span class="brand">Hookline</span>
      <nav aria-label="Views">
        {views.map(({ id, title, alerts }) => {
          const count = alerts?.(inspector) ?? 0
          return (
            <a key={id} href={hrefOf({ view: id })} aria-current={id === address.view && 'page'}>
              {title} {count > 0 && <span class="alerts">{count}</span>}
            </a>
          )
        })}
      </nav>
      <span class="source process" title={`The process that answered: ${process}`}>
        {process}
      </span>
      <span class={`status ${live.status}`} role="status">
        {STATUS[live.status]}
      </span>
      {children}
    </header>
  )
}
