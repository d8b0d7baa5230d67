import type { TracedCall } from '@hookline/debug-protocol'
import { splitPoint } from '@hookline/internal'
import type { VNode } from 'preact'
import { hrefOf } from '../address.ts'
import { Empty } from '../components/empty.tsx'
import { Source } from '../components/source.tsx'
import { formatClock } from '../format.ts'
import { useInspector } from '../inspector.ts'
import { callsWithin, itemOf } from './call-tree.ts'
import { EVENT } from './method-rows.ts'
import { Pipeline } from './pipeline.tsx'
import { Waterfall } from './waterfall.tsx'

/** One hook point or custom event: what would run, and what last did. */
export function MethodDetail({ item }: { item: string }): VNode {
  const { services, live } = useInspector()
  const [serviceName, methodName] = splitPoint(item)
  const service = services.find(({ name }) => name === serviceName)
  const method = service?.methods.find(({ name }) => name === methodName)

  if (!method && !item.startsWith(EVENT)) {
    return (
      <Empty title="No such hook point">
        <p>
          This dispatcher does not know <code>{item}</code>. It may have been renamed, or no
          instance of its class is attached yet.
        </p>
      </Empty>
    )
  }
  const name = method ? item : item.slice(EVENT.length)
  return (
    <article class="detail">
      <header>
        <h1 class="name">{name}</h1>
        <p class="facts">
          <span>{!method ? 'custom event' : method.async ? 'async' : 'synchronous'}</span>
          {!!service?.extends.length && <span>extends {service.extends.join(', ')}</span>}
          {!!method?.oldNames?.length && <span>renamed from {method.oldNames.join(', ')}</span>}
          {service?.properties.map((property) => (
            <span>
              computed <code>{property.name}</code> <Source source={property.source} />
            </span>
          ))}
        </p>
      </header>
      <Pipeline name={name} method={method} />
      {live.tracing && <LatestCall item={item} name={name} />}
    </article>
  )
}

function LatestCall({ item, name }: { item: string; name: string }): VNode {
  const { live } = useInspector()
  const latest = findLatest(live.calls, item)
  return (
    <section>
      <div class="section-title">
        <h2>Latest call</h2>
        {latest && (
          <>
            <a href={hrefOf({ view: 'calls', item: String(latest.outermost.id) })}>
              {formatClock(latest.call.startedAt)}
            </a>
            <a href={hrefOf({ view: 'calls', search: name })}>All its calls</a>
          </>
        )}
      </div>
      {latest ? (
        <Waterfall call={latest.call} />
      ) : (
        <p class="quiet">The tracer holds no call of it. The next one will appear here.</p>
      )}
    </section>
  )
}

function findLatest(
  calls: TracedCall[],
  item: string,
): { call: TracedCall; outermost: TracedCall } | undefined {
  for (const outermost of calls) {
    const call = callsWithin(outermost).findLast((it) => itemOf(it) === item)
    if (call) return { call, outermost }
  }
  return undefined
}
