import {
  aFunction,
  anObject,
  callerOf,
  combine,
  HooklineError,
  type AnyFunction,
  type Remover,
} from '@hookline/internal'
import type { Class } from '../model/names.ts'
import { check, checkOptions } from '../registry/checks.ts'
import { family, serviceOfClass, type Service } from './service.ts'

/** What {@link extend} adds to a class. In each function, `this` is the instance. */
export interface Extension<Instance> {
  /** New methods, each a hook point. */
  methods?: Record<string, AnyFunction> & ThisType<Instance>
  /** Read-only properties, each computed by its function on every read. They emit nothing. */
  properties?: Record<string, (this: Instance, instance: Instance) => unknown>
}

/**
 * Adds hookable methods and computed properties to a `@Hookable` class from outside. It overwrites
 * nothing, and returns a function that undoes it.
 *
 * @example
 * ```ts
 * const undo = extend(UserService, {
 *   methods: { async ban(id: string) { return this.update(id, { banned: true }) } },
 * })
 * ```
 */
export function extend<Instance extends object>(
  target: Class<Instance>,
  extension: Extension<Instance>,
): Remover {
  const source = callerOf(extend)
  const service = serviceOfClass(target)
  checkOptions('extend', extension, { methods: anObject, properties: anObject })
  if (service.prototype !== target.prototype) {
    throw new HooklineError('NOT_HOOKABLE', `To extend ${target.name}, mark it @Hookable.`)
  }

  const methods = functionsIn(extension.methods)
  const properties = functionsIn(extension.properties)
  const keys = [...methods, ...properties].map(([key]) => key)
  const taken = keys.find(
    (key, index) => keys.indexOf(key) < index || family(service).some((it) => key in it.prototype),
  )
  if (taken) {
    throw new HooklineError(
      'MEMBER_EXISTS',
      `${target.name} or a subclass has "${taken}" already. Choose another name, or replace a method by event.handler.`,
    )
  }

  for (const [key, body] of methods) {
    service.hook(key, body, source)
    for (const subclass of family(service).slice(1)) {
      subclass.hook(key, Reflect.get(subclass.prototype, key) as AnyFunction, source)
    }
  }
  for (const [key, compute] of properties) {
    service.properties.set(key, source)
    Object.defineProperty(service.prototype, key, {
      get(this: Instance) {
        return compute.call(this, this)
      },
      configurable: true,
    })
  }

  return combine(() => {
    for (const key of keys) withdraw(service, key)
  })
}

/** Takes a getter as well as a function, without running it. */
function functionsIn(members: object = {}): [string, AnyFunction][] {
  const descriptors = Object.getOwnPropertyDescriptors(members) as Record<string, Member>
  return Object.entries(descriptors).map(([key, { get, value = get }]) => {
    check(`The extension "${key}"`, value, aFunction)
    return [key, value as AnyFunction]
  })
}

interface Member {
  get?: unknown
  value?: unknown
}

/** Removes a member from a class and from the subclasses that merely inherit it. */
function withdraw(service: Service, key: string): void {
  const original = service.methods.get(key)?.original
  for (const member of family(service)) {
    if (member !== service && (!original || member.methods.get(key)?.original !== original))
      continue
    member.points.delete(key)
    member.methods.delete(key)
    member.properties.delete(key)
    Reflect.deleteProperty(member.prototype, key)
  }
}
