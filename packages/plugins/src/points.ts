import type { EventDispatcher, Phase, ServiceInfo } from '@hookline/core'
import { answersTo, hookPointNames, type PointNames } from '@hookline/internal'
import { isAsync } from './define.ts'
import { extrasOf } from './extras.ts'
import type { Plugin } from './types/plugin.ts'
import type { WiringIssue } from './wiring-error.ts'

/** A hook point, as far as it decides what can be wired to it. */
export interface Point extends PointNames {
  name: string
  service: ServiceInfo
  method: string
  async: boolean
  isRequest: boolean
}

const routeMethod = /^(find|get|create|update|remove|head|post|put|patch|delete|notFound|refused)$/

export const hasMethod = (service: ServiceInfo | undefined, method: string): boolean =>
  !!service?.methods.some(({ name }) => name === method)

export function pointsOf(dispatcher: EventDispatcher): Point[] {
  const services = dispatcher.getServices()
  const namesOf = hookPointNames(services)
  // Every API declares these two under its own name.
  const apis = services.filter((it) => hasMethod(it, 'notFound') && hasMethod(it, 'refused'))
  return services.flatMap((service) => {
    const isInApi = apis.some(({ name }) => `${service.name}.`.startsWith(`${name}.`))
    return service.methods.map((info) => {
      const { name: method, async } = info
      const isRequest = isInApi && routeMethod.test(method)
      const name = `${service.name}.${method}`
      return { name, ...namesOf(service, info), service, method, async, isRequest }
    })
  })
}

export const phasesOf = ({ phases = ['before', 'after', 'error'] }: Plugin): Phase[] => [...phases]

type Objection = [code: WiringIssue['code'], reason: string]

/** Gives a function that says why the plugin cannot be wired to a point, if it cannot. */
export function objector(plugin: Plugin): (point: Point) => Objection | undefined {
  const isListed = (point: Point): boolean =>
    plugin.points?.some((it) => answersTo(point, it)) ?? true
  const mustWait = isAsync(plugin) && !plugin.background
  return (point) => {
    if (plugin.requestsOnly && !point.isRequest) {
      return ['UNSUITED_PLUGIN', `works on requests, and "${point.name}" is none.`]
    }
    if (!isListed(point)) {
      return ['UNSUITED_PLUGIN', `suits ${plugin.points?.join(', ')}, but not "${point.name}".`]
    }
    if (mustWait && !point.async) {
      const cure = 'Make the method async, or the plugin a background one.'
      return ['ASYNC_PLUGIN', `is async, but "${point.name}" is not. ${cure}`]
    }
    const reason = extrasOf(plugin).objection?.(point)
    return reason ? ['UNSUITED_PLUGIN', reason] : undefined
  }
}
