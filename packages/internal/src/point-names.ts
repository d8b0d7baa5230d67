// The names of a hook point, worked out from `getServices()` by the rules that the core has for calls.
import { isPattern, matches } from './patterns.ts'

interface Method {
  name: string
  oldNames?: string[]
}

interface Service {
  name: string
  extends: string[]
  methods: Method[]
}

export interface PointNames {
  /** Its `service.method`, and the same with its ancestors and its old names. */
  names: string[]
  /** Those that a pattern can match: not an ancestor's that lacks the method, as an abstract one does. */
  declaredNames: string[]
}

/** Gives a function that names a method of one of these services. */
export function hookPointNames(
  services: readonly Service[],
): (service: Service, method: Method) => PointNames {
  const byName = new Map(services.map((it) => [it.name, it]))
  const namesIn = (service: string, { name, oldNames = [] }: Method): string[] =>
    [name, ...oldNames].map((it) => `${service}.${it}`)

  return (service, method) => {
    const inherited = service.extends.flatMap((ancestor) => {
      const declared = byName.get(ancestor)?.methods.find(({ name }) => name === method.name)
      return declared ? namesIn(ancestor, declared) : []
    })
    return {
      names: [service.name, ...service.extends].flatMap((it) => namesIn(it, method)),
      declaredNames: [...namesIn(service.name, method), ...inherited],
    }
  }
}

/** Whether a listener on a name or pattern, without its phase, runs for a hook point. */
export const answersTo = ({ names, declaredNames }: PointNames, target: string): boolean =>
  isPattern(target) ? declaredNames.some((it) => matches(target, it)) : names.includes(target)
