// A target is what the editor shows at once: a hook point, or a pattern of them.
import type { ServiceInfo } from '@hookline/core'
import { matches, splitEvent } from '@hookline/internal'

/** A hook point, and the services whose listeners it runs: its farthest ancestor first, its own last. */
export interface Point {
  name: string
  method: string
  lineage: string[]
}

/** Every event of a wiring starts with its phase. */
export const targetOf = (event: string): string => splitEvent(event)[1]

export function pointsOf(services: ServiceInfo[]): Point[] {
  const methods = new Map(services.map((it) => [it.name, it.methods.map(({ name }) => name)]))
  return services.flatMap((service) =>
    service.methods.map(({ name: method }) => {
      const ancestors = service.extends.filter((it) => methods.get(it)?.includes(method) ?? true)
      const lineage = [...ancestors.reverse(), service.name]
      return { name: `${service.name}.${method}`, method, lineage }
    }),
  )
}

/** The hook points that an entry on the target would run for. */
export function reachOf(target: string, points: Point[]): Point[] {
  return points.filter(({ lineage, method }) =>
    lineage.some((service) => matches(target, `${service}.${method}`)),
  )
}
