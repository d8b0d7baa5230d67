import type { VNode } from 'preact'
import { useMemo } from 'preact/hooks'
import { Empty, Pending } from '../components/empty.tsx'
import { plural } from '../format.ts'
import { useInspector } from '../inspector.ts'
import { useResource } from '../use-resource.ts'
import { Card, loadLane, STAGES, type Lane } from '../views/pipeline.tsx'
import { eventsOf } from './draft.ts'
import { useEditor } from './editor.ts'
import { EditableLane } from './lane.tsx'
import { runOrder, runs } from './run-order.ts'
import { reachOf, targetOf } from './targets.ts'

const NAMED = 6
const stages: Lane['stage'][] = ['around', 'before', 'body', 'after', 'error']

/** The pipeline of a target, as it will be once the draft is saved. */
export function TargetDetail({ target }: { target: string }): VNode {
  const { api, live } = useInspector()
  const { draft, points } = useEditor()
  const point = points.find((it) => it.name === target)
  const reach = useMemo(() => reachOf(target, points), [points])
  const { data, error } = useResource(target, live.wiring, () =>
    Promise.all(stages.map((stage) => loadLane(api, stage, target))),
  )

  if (reach.length === 0 && !eventsOf(draft).map(targetOf).includes(target)) {
    return (
      <Empty title="No such hook point">
        <p>
          No hook point matches <code>{target}</code>. It may have been renamed.
        </p>
      </Empty>
    )
  }
  if (!data) return <Pending error={error} />

  const lanes = data.map((lane) => {
    const setting = { ...lane, point }
    const steps = lane.stage === 'body' ? [] : runOrder(setting, draft)
    return { setting, steps, size: lane.stage === 'body' ? 1 : steps.filter(runs).length }
  })
  const named = reach.slice(0, NAMED).map((it) => it.name)
  return (
    <article class="detail">
      <header>
        <h1 class="name">{target}</h1>
        <p class="facts">
          {reach.length === 1 && point
            ? 'in the order that it runs once saved'
            : `reaches ${plural(reach.length, 'hook point')}: ${named.join(', ')}${reach.length > NAMED ? ', …' : ''}`}
        </p>
      </header>
      <div class="pipeline">
        {lanes.map(({ setting, steps }, index) => {
          const { stage } = setting
          const first =
            stage === 'error' ? 1 : lanes.slice(0, index).reduce((sum, it) => sum + it.size, 1)
          return (
            <section key={stage} class={`lane ${stage}`} aria-label={stage}>
              <header>
                <h2>{stage}</h2>
                <small>{STAGES[stage]}</small>
              </header>
              {setting.cycle && <p class="failure">{setting.cycle}</p>}
              {stage === 'body' ? (
                <ol>
                  <Card place={first} name={point ? `${point.method}()` : 'Each method'}>
                    {null}
                  </Card>
                </ol>
              ) : (
                <EditableLane setting={setting} steps={steps} first={first} reach={reach} />
              )}
            </section>
          )
        })}
      </div>
      {!point && (
        <p class="quiet">
          Listeners on narrower names are not shown. Choose a hook point to see all that it runs.
        </p>
      )}
    </article>
  )
}
