import {
  HooklineError,
  isAsyncFunction,
  isAsyncGeneratorFunction,
  processWide,
  prototypesFrom,
  VERSION,
  type AnyFunction,
  type Origin,
} from '@hookline/internal'
import { hookMethod, type Unwrappable } from '../calls/hooked-method.ts'
import type { HookPoint } from '../model/hook-points.ts'
import type { Class, MethodName } from '../model/names.ts'
import type { Bypass, Declaration } from '../registry/catalog.ts'
import type { DispatcherState } from '../registry/dispatcher-state.ts'
import { findBypasses } from './bypasses.ts'
import { followBase } from './methods.ts'

/** An instance's class, and the dispatcher that the instance is attached to, if any. */
interface Attachment extends Unwrappable {
  readonly service: Service
  readonly state: DispatcherState | undefined
  readonly unwrap: () => Attachment
}

// A property, not a WeakMap, because it must be found through a proxy of the instance too.
const ATTACHMENT = processWide('attachment', () => Symbol('hookline'))

/** It is sealed because Vue and its like then leave it unwrapped, which keeps hot calls compiled. */
function createAttachment(service: Service, state?: DispatcherState): Attachment {
  const attachment: Attachment = Object.seal({ service, state, unwrap: () => attachment })
  return attachment
}

const attachmentOf = (target: unknown): Attachment | undefined =>
  (target as Record<symbol, Partial<Attachment>> | undefined)?.[ATTACHMENT]?.unwrap?.()

/** The key of a class's service name. It is a string, so that Jest's automock of the class keeps it. */
export const SERVICE_NAME = `hookline@${VERSION}`

const byPrototype = processWide('services', () => new WeakMap<object, Service>())

/** Goes by inheritance alone, so a member that a mixin helper has copied cannot mislead it. */
const inheritedService = (target: object): Service | undefined =>
  prototypesFrom(target)
    .map((it) => byPrototype.get(it))
    .find(Boolean)

/** What a class has for one of its hook points. */
interface Method {
  /** The function that its author wrote. */
  readonly original: AnyFunction
  /** What a call runs: the original, or for an inherited method whatever the base has by then. */
  readonly body: AnyFunction
  readonly hooked: AnyFunction
}

/** A `@Hookable` class: its hook points, and where its instances emit. */
export class Service implements Declaration {
  readonly name: string
  readonly source: string
  readonly origin: Origin
  readonly prototype: object
  /** The `@Hookable` classes above it, nearest first. */
  readonly ancestors: readonly Service[]
  readonly subclasses: Service[] = []
  readonly points = new Map<string, HookPoint>()
  readonly properties = new Map<string, string>()
  /** Where unattached instances emit: the `dispatcher` option, else the exported dispatcher. */
  readonly option: DispatcherState | undefined
  #exported: DispatcherState | undefined
  readonly methods = new Map<string, Method>()
  readonly #unattached = createAttachment(this)
  readonly #attached = new WeakMap<DispatcherState, Attachment>()
  /** Whether all calls go to the fallback, so that a hot method need not look at its target. */
  #isUniform = true
  /** The attachments of instances that can take no property. */
  #frozen: WeakMap<object, Attachment> | undefined

  constructor(
    name: string,
    origin: Origin,
    prototype: object,
    exported: DispatcherState,
    option?: DispatcherState,
  ) {
    const parent = inheritedService(prototype)
    this.name = name
    this.source = origin.source
    this.origin = origin
    this.prototype = prototype
    this.ancestors = parent ? [parent, ...parent.ancestors] : []
    this.option = option ?? parent?.option
    this.#exported = parent ? parent.#exported : exported
    parent?.subclasses.push(this)
    if (parent) parent.#diverge()

    byPrototype.set(prototype, this)
    const find = (target: object): Attachment | undefined => {
      const service = Reflect.getPrototypeOf(target) === prototype ? this : inheritedService(target)
      return service && (service.#frozen?.get(target) ?? service.#unattached)
    }
    // A mixin helper may copy this onto any prototype, and may replace it with another class's.
    Object.defineProperty(prototype, ATTACHMENT, {
      get(this: object) {
        return find(this)
      },
      configurable: true,
    })
  }

  get fallback(): DispatcherState | undefined {
    return this.option ?? this.#exported
  }

  /** Declares a hook point for a method of its own or an inherited one, and installs its hooked method. */
  hook(
    method: string,
    fn: AnyFunction,
    source: string,
    { isAsync = false, oldNames = [] as string[] } = {},
  ): void {
    const { prototype } = this
    const inherited = this.ancestors[0]?.points.get(method)
    const isInherited = !Object.hasOwn(prototype, method) && method in prototype
    const above = this.ancestors[0]?.methods.get(method)
    const known = above?.hooked === fn ? above : undefined
    const original = known?.original ?? fn
    const body = isInherited ? followBase(prototype, method, fn, known?.body) : (known?.body ?? fn)

    const oldMethods = [...new Set([...(inherited?.oldMethods ?? []), ...oldNames])]
    const namesIn = ({ name }: Service): string[] =>
      [...oldMethods, method].map((it) => `${name}.${it}`)
    const point: HookPoint = {
      service: this.name,
      method,
      // An abstract method leaves no trace in its class, so every ancestor's name counts.
      names: [this, ...this.ancestors].reverse().flatMap(namesIn),
      declaredNames: [...(inherited?.declaredNames ?? []), ...namesIn(this)],
      oldMethods,
      // An ancestor's listeners count on being awaited, whatever an override looks like.
      isAsync: (isAsync ||= isAsyncFunction(original) || !!inherited?.isAsync),
      isStream: !isAsync && (isAsyncGeneratorFunction(original) || !!inherited?.isStream),
      source,
    }
    const hooked = hookMethod(point, body, {
      stateFor: (target) => this.#route(target, method),
      keyFor: (state) => (this.#isUniform && state === this.fallback ? undefined : ATTACHMENT),
    })
    Object.defineProperty(prototype, method, { value: hooked, writable: true, configurable: true })
    this.points.set(method, point)
    this.methods.set(method, { original, body, hooked })
  }

  bypasses(): Bypass[] {
    return findBypasses(this)
  }

  /** A dispatcher lists this class in `services`, so the exported one stops being its fallback. */
  claim(): void {
    const exported = this.#exported
    this.#forgetPlans()
    this.#exported = undefined
    if (exported && exported !== this.option && !this.#attached.has(exported)) {
      exported.catalog.delete(this)
    }
    for (const subclass of this.subclasses) subclass.claim()
  }

  /** Makes the class known to a dispatcher. */
  bind(state: DispatcherState): Attachment {
    if (state !== this.fallback) this.#diverge()
    const attachment = this.#attached.get(state) ?? createAttachment(this, state)
    this.#attached.set(state, attachment)
    state.catalog.add(this)
    return attachment
  }

  attach(instance: object, state: DispatcherState): void {
    const current = attachmentOf(instance)?.state
    if (current === state) return
    if (current) {
      throw new HooklineError(
        'ALREADY_ATTACHED',
        `This "${this.name}" instance emits to another dispatcher. Make an instance for each.`,
      )
    }
    this.refuseOverrides(Reflect.getPrototypeOf(instance))
    const value = this.bind(state)
    if (!Reflect.defineProperty(instance, ATTACHMENT, { value, configurable: true })) {
      ;(this.#frozen ??= new WeakMap()).set(instance, value)
    }
  }

  /** Throws if an undecorated subclass, from `prototype` up, hides a hook point. */
  refuseOverrides(prototype: object | null): void {
    for (const owner of prototypesFrom(prototype)) {
      if (owner === this.prototype) return
      const method = Object.getOwnPropertyNames(owner).find((key) => this.points.has(key))
      if (method === undefined) continue
      throw new HooklineError(
        'UNHOOKED_OVERRIDE',
        `${owner.constructor.name} overrides "${this.name}.${method}" and would skip its listeners. Mark it @Hookable.`,
      )
    }
  }

  #diverge(): void {
    if (this.#isUniform) this.#forgetPlans()
    this.#isUniform = false
  }

  #forgetPlans(): void {
    for (const { names } of this.points.values()) {
      this.fallback?.table.invalidate(`before:${names.at(-1)}`)
    }
  }

  #route(target: unknown, method: string): DispatcherState | undefined {
    const { service, state = this.fallback } = attachmentOf(target) ?? this.#unattached
    if (service.ancestors.includes(this)) return undefined
    if (state) return state
    throw new HooklineError(
      'NOT_ATTACHED',
      `"${this.name}.${method}" was called on an instance that no dispatcher knows, so it would miss its listeners. Resolve it from the container or pass it to dispatcher.attach(), and make no such call in a constructor.`,
    )
  }
}

// @ts-expect-error -- Every copy exports the first copy's class, under the declaration's type.
Service = processWide('Service', () => Service)

/** The nearest `@Hookable` class of an instance or a prototype. */
export function findService(target: unknown): Service | undefined {
  try {
    const service = attachmentOf(target)?.service
    return byPrototype.get(target as object) ?? (service instanceof Service ? service : undefined)
  } catch {
    // It is a proxy that throws on unknown keys, as some settings objects are.
    return undefined
  }
}

export function serviceOf(target: unknown): Service {
  const service = findService(target)
  if (service) return service
  const name = (target as object | undefined)?.constructor?.name ?? String(target)
  throw new HooklineError('NOT_HOOKABLE', `${name} is no hookable class. Mark it @Hookable.`)
}

export function serviceOfClass(target: Class | undefined): Service {
  if (typeof target !== 'object' || !findService(target)) return serviceOf(target?.prototype)
  const { name } = target.constructor
  throw new HooklineError('NOT_HOOKABLE', `Pass the class ${name}, not an instance of it.`)
}

/** A class and all its `@Hookable` descendants, each after its base. */
export const family = (service: Service): Service[] => [
  service,
  ...service.subclasses.flatMap(family),
]

export function pointOf(service: Service, method: string): HookPoint {
  const point = service.points.get(method)
  if (point) return point
  throw new HooklineError(
    'UNKNOWN_HOOK_POINT',
    `"${service.name}.${method}" is no hook point. Use one of: ${[...service.points.keys()].join(', ')}.`,
  )
}

/** Whether a value is an instance of a `@Hookable` class, which `attach` takes. */
export function isHookable(value: unknown): value is object {
  return !!findService(value)
}

/**
 * Returns the body of a hooked method, bound to `instance`. Calling it runs no listener, not even
 * a guard.
 *
 * @example
 * ```ts
 * await unhooked(users, 'create')(firstAdmin)
 * ```
 */
export function unhooked<Instance extends object, Method extends MethodName<Instance>>(
  instance: Instance,
  method: Method,
): Instance[Method & keyof Instance] {
  const service = serviceOf(instance)
  pointOf(service, method)
  return service.methods.get(method)?.body.bind(instance) as Instance[Method & keyof Instance]
}
