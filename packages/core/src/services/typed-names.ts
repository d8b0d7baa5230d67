import { aPlainName, type Phase } from '@hookline/internal'
import type { PayloadEvent } from '../model/events.ts'
import type { Class, MethodEvent, MethodName, TypedName } from '../model/names.ts'
import { check } from '../registry/checks.ts'
import { methodsOf } from './methods.ts'
import { family, findService, pointOf, SERVICE_NAME, serviceOfClass } from './service.ts'

function nameIn(phase: Phase, target: Class, method: string): string {
  // A mock of the class emits nothing, but the modules that listen to the class must still load.
  const mocked: unknown = !findService(target?.prototype) && Object(target)[SERVICE_NAME]
  if (typeof mocked === 'string') return `${phase}:${mocked}.${method}`
  const service = serviceOfClass(target)
  // An abstract method is a hook point only of the subclasses that implement it.
  const isAbstract =
    !methodsOf(service.prototype).has(method) &&
    family(service).some(({ points }) => points.has(method))
  if (!isAbstract) pointOf(service, method)
  return `${phase}:${service.name}.${method}`
}

/**
 * The typed name of a method's `around` event. Throws if the method is no hook point.
 *
 * @example
 * ```ts
 * dispatcher.on(around(UserService, 'create'), (_event, next) => database.transaction(next))
 * ```
 */
export function around<Instance extends object, Method extends MethodName<Instance>>(
  target: Class<Instance>,
  method: Method,
): TypedName<MethodEvent<Instance, Method, 'around'>> {
  return nameIn('around', target, method) as never
}

/**
 * The typed name of a method's `before` event. Throws if the method is no hook point.
 *
 * @example
 * ```ts
 * dispatcher.on(before(UserService, 'create'), ({ args }) => {
 *   args[0] = args[0].toLowerCase()
 * })
 * ```
 */
export function before<Instance extends object, Method extends MethodName<Instance>>(
  target: Class<Instance>,
  method: Method,
): TypedName<MethodEvent<Instance, Method, 'before'>> {
  return nameIn('before', target, method) as never
}

/**
 * The typed name of a method's `after` event. Throws if the method is no hook point.
 *
 * @example
 * ```ts
 * dispatcher.on(after(UserService, 'create'), (event) => console.log(event.result.id))
 * ```
 */
export function after<Instance extends object, Method extends MethodName<Instance>>(
  target: Class<Instance>,
  method: Method,
): TypedName<MethodEvent<Instance, Method, 'after'>> {
  return nameIn('after', target, method) as never
}

/**
 * The typed name of a method's `error` event. Throws if the method is no hook point.
 *
 * @example
 * ```ts
 * dispatcher.on(error(UserService, 'create'), (event) => console.error(event.error))
 * ```
 */
export function error<Instance extends object, Method extends MethodName<Instance>>(
  target: Class<Instance>,
  method: Method,
): TypedName<MethodEvent<Instance, Method, 'error'>> {
  return nameIn('error', target, method) as never
}

/**
 * The typed name of a custom event.
 *
 * @example
 * ```ts
 * const shipped = defineEvent<{ id: string }>('order.shipped')
 * dispatcher.dispatch(shipped, { id: '42' })
 * ```
 */
export function defineEvent<Payload = void>(name: string): TypedName<PayloadEvent<Payload>> {
  check('The name of a custom event', name, aPlainName)
  return name as TypedName<PayloadEvent<Payload>>
}
