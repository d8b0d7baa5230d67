// The JSON that leaves the process. Fields are picked by name, so that one added to the core's
// listings stays inside until it is added here.

import type { ListenerInfo, Problem, ServiceInfo } from '@hookline/core'
import type { ListenerJson } from '@hookline/debug-protocol'

export function listenerJson(listener: ListenerInfo): ListenerJson {
  return {
    id: listener.id,
    event: listener.event,
    name: listener.name,
    priority: listener.priority,
    source: listener.source,
    once: listener.once,
    guard: listener.guard,
    background: listener.background,
    conditional: listener.conditional,
    target: listener.target ? classNameOf(listener.target) : null,
    runBefore: listener.runBefore,
    runAfter: listener.runAfter,
    labels: listener.labels,
    group: listener.group,
    oldMethod: listener.oldMethod,
  }
}

export function listenerTableJson(
  table: Record<string, ListenerInfo[]>,
): Record<string, ListenerJson[]> {
  return Object.fromEntries(
    Object.entries(table).map(([event, listeners]) => [event, listeners.map(listenerJson)]),
  )
}

export function serviceJson(service: ServiceInfo): ServiceInfo {
  return {
    name: service.name,
    extends: service.extends,
    source: service.source,
    methods: service.methods.map(({ name, async, source, oldNames }) => ({
      name,
      async,
      source,
      oldNames,
    })),
    properties: service.properties.map(({ name, source }) => ({ name, source })),
  }
}

export function problemJson({ code, message }: Problem): Problem {
  return { code, message }
}

/** Asks the prototype, since a `constructor` field of the instance could be the user's data. */
function classNameOf(target: object): string {
  const name: unknown = Reflect.getPrototypeOf(target)?.constructor?.name
  return typeof name === 'string' && name !== '' ? name : 'Object'
}
