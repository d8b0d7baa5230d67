import type { MethodInfo, Phase } from '@hookline/core'
import type { ListenerJson } from '@hookline/debug-protocol'
import type { ComponentChildren, VNode } from 'preact'
import { encode } from '../address.ts'
import { ApiError, type Api } from '../endpoint-client.ts'
import { Capped } from '../components/capped.tsx'
import { Pending } from '../components/empty.tsx'
import { Source } from '../components/source.tsx'
import { Tags } from '../components/tags.tsx'
import { useInspector } from '../inspector.ts'
import { useResource } from '../use-resource.ts'

export const STAGES = {
  around: 'wraps the rest',
  before: 'gets the arguments',
  body: 'the method',
  after: 'gets the result',
  error: 'only on a throw',
  event: 'gets the payload',
}

export interface Lane {
  stage: Phase | 'body' | 'event'
  event: string
  listeners: ListenerJson[]
  /** Why its listeners have no order. */
  cycle?: string
}

/** All that a call would run, numbered in run order. Without `method`, it is a custom event. */
export function Pipeline(props: { name: string; method: MethodInfo | undefined }): VNode {
  const { name, method } = props
  const { api, live } = useInspector()
  const stages: Lane['stage'][] = method
    ? ['around', 'before', 'body', 'after', 'error']
    : ['event']
  const { data: lanes, error } = useResource(name, live.wiring, () =>
    Promise.all(stages.map((stage) => loadLane(api, stage, name))),
  )
  if (!lanes) return <Pending error={error} />

  const sizes = lanes.map(({ stage, listeners }) => (stage === 'body' ? 1 : listeners.length))
  return (
    <div class="pipeline">
      {lanes.map(({ stage, event, listeners, cycle }, index) => {
        // Error listeners follow whichever step threw, so they count for themselves.
        const first = stage === 'error' ? 1 : sizes.slice(0, index).reduce((a, b) => a + b, 1)
        const isVacant = sizes[index] === 0 && !cycle
        return (
          <section
            key={stage}
            class={`lane ${stage} ${isVacant ? 'vacant' : ''}`}
            aria-label={stage}
          >
            <header>
              <h2>{stage}</h2>
              <small>{STAGES[stage]}</small>
            </header>
            {cycle && <p class="failure">{cycle}</p>}
            {isVacant && <p title={`Nothing listens to ${event}`}>No listeners</p>}
            <ol>
              {stage === 'body' && method && (
                <Card place={first} name={`${method.name}()`}>
                  <Source source={method.source} />
                </Card>
              )}
              <Capped rows={listeners} step={25}>
                {(listener, offset) => (
                  <Card key={listener.id} place={first + offset} name={listener.name}>
                    <span class="terms">
                      <span class="priority">priority {listener.priority}</span>
                      <Tags listener={listener} />
                    </span>
                    {listener.event !== event && (
                      <span class="via" title="The pattern or ancestor's name that it listens to">
                        via <code>{listener.event}</code>
                      </span>
                    )}
                    <Source source={listener.source} />
                  </Card>
                )}
              </Capped>
            </ol>
          </section>
        )
      })}
    </div>
  )
}

export function Card(props: { place: number; name: string; children: ComponentChildren }): VNode {
  return (
    <li class="card">
      <span class="place">{props.place}</span>
      <h3 class="name">
        {props.name.split(/(?<=\.)/).map((part) => (
          <span>{part}</span>
        ))}
      </h3>
      {props.children}
    </li>
  )
}

export async function loadLane(api: Api, stage: Lane['stage'], name: string): Promise<Lane> {
  const event = stage === 'event' ? name : `${stage}:${name}`
  if (stage === 'body') return { stage, event, listeners: [] }
  try {
    return { stage, event, listeners: await api.get(`listeners?event=${encode(event)}`) }
  } catch (error) {
    if (!(error instanceof ApiError && error.status === 409)) throw error
    return { stage, event, listeners: [], cycle: error.message }
  }
}
