import type { ComponentChildren, VNode } from 'preact'
import { useInspector } from '../inspector.ts'

/** Says why there is nothing to show, and what would change that. */
export function Empty({ title, children }: { title: string; children?: ComponentChildren }): VNode {
  return (
    <div class="empty">
      <h2>{title}</h2>
      {children}
    </div>
  )
}

/** Stands in for a resource that has no data yet. */
export function Pending({ error }: { error?: Error | undefined }): VNode {
  if (!error) return <p class="empty loading">Loading…</p>
  return (
    <Empty title="This could not be loaded">
      <p role="alert">{error.message}</p>
      <p>The page keeps trying.</p>
    </Empty>
  )
}

export function NoMatch(): VNode {
  return (
    <Empty title="Nothing matches">
      <p>
        Try fewer words, or press <kbd>Esc</kbd> in the search to clear it.
      </p>
    </Empty>
  )
}

/** Stands in for what only a tracer knows. */
export function NotTracing(): VNode {
  const { overview } = useInspector()
  if (!overview.features.includes('tracer')) {
    return (
      <Empty title="The tracer is off">
        <p>Give the handler a tracer to see each call, and which listeners have run.</p>
        <pre>
          {
            'const tracer = createTracer(dispatcher)\ncreateDebugHandler({ dispatcher, token, tracer })'
          }
        </pre>
      </Empty>
    )
  }
  return (
    <Empty title="Waiting for the live stream">
      <p>If this lasts, check that nothing in front of the application buffers its answers.</p>
    </Empty>
  )
}
