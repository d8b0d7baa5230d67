// A target is what the editor shows at once: a hook point, or a pattern of them.
import type { ServiceInfo } from '@hookline/core'
import { answersTo, hookPointNames, splitEvent, type PointNames } from '@hookline/internal'

/** A hook point, and the services whose listeners it runs: its farthest ancestor first, its own last. */
export interface Point extends PointNames {
  name: string
  method: string
  /** An ancestor may lack the method, as one does where it is abstract. */
  lineage: { name: string; declared: { oldNames?: string[] } | undefined }[]
}

/** Every event of a wiring starts with its phase. */
export const targetOf = (event: string): string => splitEvent(event)[1]

export function pointsOf(services: ServiceInfo[]): Point[] {
  const byName = new Map(services.map((it) => [it.name, it]))
  const namesOf = hookPointNames(services)
  return services.flatMap((service) =>
    service.methods.map((info) => {
      const method = info.name
      const lineage = [...service.extends.toReversed(), service.name].map((name) => {
        const listed = byName.get(name)
        const declared = listed ? listed.methods.find((it) => it.name === method) : {}
        return { name, declared }
      })
      return { name: `${service.name}.${method}`, method, lineage, ...namesOf(service, info) }
    }),
  )
}

/** The hook points that an entry on the target would run for. */
export const reachOf = (target: string, points: Point[]): Point[] =>
  points.filter((point) => answersTo(point, target))
