import {
  anInstanceOf,
  anObject,
  aPlainName,
  aString,
  callerOf,
  HooklineError,
  listOf,
  originOf,
  processWide,
  prototypesFrom,
  refuse,
  type Origin,
} from '@hookline/internal'
import { dispatcher, EventDispatcher } from './dispatcher.ts'
import type { Class } from './model/names.ts'
import { check, checkOptions } from './registry/checks.ts'
import { stateOf } from './registry/dispatcher-state.ts'
import { methodsOf } from './services/methods.ts'
import { findService, Service, SERVICE_NAME } from './services/service.ts'

/** Which methods of a class are hook points, and where they emit. */
export interface HookableOptions {
  /** Hooks just these methods. They may start with `_`. */
  only?: readonly string[]
  /** Leaves these methods alone. */
  except?: readonly string[]
  /** Treats these methods as async, though they are no `async` functions. */
  async?: readonly string[]
  /** Old method names, each with its new one. Listeners and wirings on an old name keep running. */
  renamed?: Readonly<Record<string, string>>
  /** Where instances emit unless they are attached. Default: the exported `dispatcher`. */
  dispatcher?: EventDispatcher
}

const names = listOf(aString)
const aDispatcher = anInstanceOf('an EventDispatcher', EventDispatcher)
const rules = {
  only: names,
  except: names,
  async: names,
  renamed: anObject,
  dispatcher: aDispatcher,
}

/** The prototypes of hookable classes and of their bases. None of them may be decorated later. */
const decorated = processWide('decorated', () => new WeakSet<object>())

/**
 * Makes each method of a class emit `before:<name>.<method>` and `after:<name>.<method>`. It works
 * as a legacy or standard decorator, and as a plain call: `Hookable('users')(UserService)`.
 *
 * @param name - Default: the class's name, which a minifier may change.
 * @example
 * ```ts
 * \@Hookable('users')
 * class UserService {
 *   async create(input: NewUser): Promise<User> {}
 * }
 * ```
 */
export function Hookable(
  name?: string,
  options?: HookableOptions,
): <Target extends Class>(target: Target, context?: { kind: 'class' }) => Target
/** The form without brackets: `@Hookable`. */
export function Hookable<Target extends Class>(target: Target, context?: { kind: 'class' }): Target
export function Hookable(first?: unknown, second?: unknown): unknown {
  const origin = originOf(Hookable, callerOf(Hookable))
  if (typeof first === 'function' || typeof second === 'string' || isContext(second)) {
    return decorate(first as Class, second, undefined, {}, origin)
  }

  const options = (second ?? {}) as HookableOptions
  if (first !== undefined) check('The name of a service', first, aPlainName)
  checkOptions('@Hookable', options, rules)
  return (target: Class, context?: unknown) =>
    decorate(target, context, first as string | undefined, options, origin)
}

function isContext(value: unknown): value is DecoratorContext {
  return 'addInitializer' in Object(value)
}

function decorate(
  target: Class,
  context: unknown,
  givenName: string | undefined,
  options: HookableOptions,
  origin: Origin,
): Class {
  const isClass = isContext(context) ? context.kind === 'class' : context === undefined
  if (!isClass || typeof target !== 'function' || !(target as Class).prototype) {
    refuse('@Hookable goes on a class. To hook some methods, name them in its "only" option.')
  }
  const { prototype, name: className } = target as Class
  const name = givenName ?? ((isContext(context) && context.name) || className)
  check('The name of a service', name, aPlainName)
  if (decorated.has(prototype)) {
    refuse(`${className} or a subclass is hookable already. Mark each class once, bases first.`)
  }

  const methods = methodsOf(prototype)
  const chosen = choose(className, [...methods.keys()], options, findService(prototype))
  const renamed = Object.entries(options.renamed ?? {})
  checkRenamed(className, renamed, chosen)
  for (const owner of prototypesFrom(prototype)) decorated.add(owner)

  const option = options.dispatcher && stateOf(options.dispatcher)
  const service = new Service(
    name as string,
    { ...origin, className, methods: chosen.join() },
    prototype,
    stateOf(dispatcher),
    option,
  )
  for (const [method, body] of methods) {
    if (!chosen.includes(method)) continue
    const oldNames = renamed.flatMap(([old, current]) => (current === method ? [old] : []))
    service.hook(method, body, origin.source, {
      isAsync: options.async?.includes(method),
      oldNames,
    })
  }
  makeMethodsConstant(prototype)
  Reflect.defineProperty(target, SERVICE_NAME, { value: name, configurable: true })
  service.fallback?.catalog.add(service)
  return target
}

/**
 * Once a method has been replaced, V8 reads it anew at every call. Deleting any property makes V8
 * rebuild the prototype by its next use, and take all of its methods for constants again.
 */
function makeMethodsConstant(prototype: object): void {
  const key = Symbol()
  Object.defineProperty(prototype, key, { configurable: true })
  Reflect.deleteProperty(prototype, key)
}

function choose(
  className: string,
  methods: string[],
  { only, except = [], async = [] }: HookableOptions,
  parent: Service | undefined,
): string[] {
  const unknown = [...(only ?? []), ...except, ...async].find((it) => !methods.includes(it))
  if (unknown) {
    refuse(
      `@Hookable names "${unknown}", but the methods of ${className} are: ${methods.join(', ')}.`,
    )
  }

  const inherited = [...(parent?.points.keys() ?? [])]
  const chosen = (
    only ?? methods.filter((it) => !it.startsWith('_') || inherited.includes(it))
  ).filter((it) => !except.includes(it))
  const dropped = inherited.find((it) => !chosen.includes(it))
  if (dropped) {
    throw new HooklineError(
      'REMOVED_HOOK_POINT',
      `${className} would skip the listeners of "${parent?.name}.${dropped}". Keep it a method, in "only" and out of "except".`,
    )
  }
  return chosen
}

function checkRenamed(className: string, renamed: [string, string][], hooked: string[]): void {
  for (const [old, current] of renamed) {
    if (!hooked.includes(current) || !/^[^.*]+$/.test(old)) {
      refuse(
        `"renamed" takes { oldName: 'newName' }, but has "${old}": "${current}". The hook points of ${className} are: ${hooked.join(', ')}.`,
      )
    }
    if (hooked.includes(old)) {
      refuse(
        `${className} renames "${old}", which is still a hook point. Remove the method, or name it in "except" and let it call "${current}".`,
      )
    }
  }
}
