import { EventDispatcher, Hookable, HooklineError, type ListenerOptions } from '@hookline/core'
import type { ListenerJson } from '@hookline/debug-protocol'
import { eventsOf, isOn, itemsOn, priorityOf, type Draft, type Item } from './draft.ts'
import type { Point } from './targets.ts'

/** A card of a lane: a listener from code, or an entry of the draft. */
export type Step = { id: string; priority: number } & (
  { listener: ListenerJson; item?: undefined } | { item: Item; listener?: undefined }
)

/** What decides a lane's order, besides the draft. */
export interface Setting {
  event: string
  point: Point | undefined
  /** All that the application runs for the event now. */
  listeners: ListenerJson[]
}

/** The lane as it will run once the draft is saved. An entry that is off stands where it would run. */
export function runOrder(setting: Setting, draft: Draft): Step[] {
  // A save adds every entry anew, so among equals they follow all listeners from code.
  const steps: Step[] = [
    ...setting.listeners
      .filter(({ labels }) => !('plugin' in labels && 'wiring' in labels))
      .sort((a, b) => a.id - b.id)
      .map((listener) => ({ id: String(listener.id), priority: listener.priority, listener })),
    ...eventsOf(draft)
      .flatMap((event) => itemsOn(draft.items, event))
      .map((item) => ({ id: item.id, priority: priorityOf(item.entry), item })),
  ]
  const all = rehearse(setting, steps)
  if (all.every(runs)) return all

  // What is off must not hold back a listener that names it in `runAfter`.
  const order = rehearse(setting, steps.filter(runs))
  for (const [index, step] of all.entries()) {
    if (!runs(step)) order.splice(order.findIndex((it) => it === all[index - 1]) + 1, 0, step)
  }
  return order
}

export const runs = ({ item }: Step): boolean => !item || isOn(item.entry)

/** Adds stand-ins to a spare dispatcher and asks it, so that the rules are the core's own. */
function rehearse({ event, point }: Setting, steps: Step[]): Step[] {
  const ask = (isConstrained: boolean): Step[] => {
    const spare = new EventDispatcher()
    const instance = standIn(spare, point)
    for (const [index, { listener, item, priority }] of steps.entries()) {
      const options: ListenerOptions = {
        name: listener ? listener.name : item.entry.plugin,
        priority,
        source: 'a rehearsal',
        labels: { index },
        ...(listener?.target && { target: instance }),
        ...(isConstrained && { runBefore: listener?.runBefore, runAfter: listener?.runAfter }),
      }
      spare.on((listener ?? item).event, () => {}, options)
    }
    return spare.getListeners(event).flatMap(({ labels }) => steps[Number(labels.index)] ?? [])
  }
  try {
    return ask(true)
  } catch (error) {
    if (error instanceof HooklineError && error.code === 'ORDER_CYCLE') return ask(false)
    throw error
  }
}

/** An instance of a class with the point's ancestors and old names, so that a dispatcher learns of them. */
function standIn(dispatcher: EventDispatcher, point: Point | undefined): object {
  let Type = class {}
  if (point && point.names.length > 1) {
    const { method, lineage } = point
    for (const { name, declared } of lineage) {
      Type = declared
        ? class extends Type {
            [method](): void {}
          }
        : class extends Type {}
      const renamed = Object.fromEntries((declared?.oldNames ?? []).map((old) => [old, method]))
      Hookable(name, { dispatcher, renamed })(Type)
    }
  }
  return new Type()
}
