import {
  HooklineError,
  isAsyncFunction,
  prototypesFrom,
  type AnyFunction,
} from '@hookline/internal'
import { bodies, hookMethod } from '../calls/hooked-method.ts'
import type { HookPoint } from '../model/hook-points.ts'
import type { Class, MethodName } from '../model/names.ts'
import type { Declaration } from '../registry/catalog.ts'
import type { DispatcherState } from '../registry/dispatcher-state.ts'

/** An instance's class, and the dispatcher that the instance is attached to, if any. */
interface Attachment {
  readonly service: Service
  readonly state?: DispatcherState
}

// A property, not a WeakMap, because it must be found through a proxy of the instance too.
const ATTACHMENT = Symbol('hookline')

const attachmentOf = (target: unknown): Attachment | undefined =>
  (target as { [ATTACHMENT]?: Attachment } | undefined)?.[ATTACHMENT]

/** A `@Hookable` class: its hook points, and where its instances emit. */
export class Service implements Declaration {
  readonly name: string
  readonly source: string
  readonly prototype: object
  /** The `@Hookable` classes above it, nearest first. */
  readonly ancestors: readonly Service[]
  readonly subclasses: Service[] = []
  readonly points = new Map<string, HookPoint>()
  readonly properties = new Map<string, string>()
  /** Where unattached instances emit: the `dispatcher` option, else the exported dispatcher. */
  readonly option: DispatcherState | undefined
  #exported: DispatcherState | undefined
  readonly #bodies = new Map<string, AnyFunction>()
  readonly #unattached: Attachment = { service: this }
  readonly #attached = new WeakMap<DispatcherState, Attachment>()
  /** Whether all calls go to the fallback, so that a hot method need not look at its target. */
  #isUniform = true
  /** The attachments of instances that can take no property. */
  #frozen: WeakMap<object, Attachment> | undefined

  constructor(
    name: string,
    source: string,
    prototype: object,
    exported: DispatcherState,
    option?: DispatcherState,
  ) {
    const parent = attachmentOf(prototype)?.service
    this.name = name
    this.source = source
    this.prototype = prototype
    this.ancestors = parent ? [parent, ...parent.ancestors] : []
    this.option = option ?? parent?.option
    this.#exported = parent ? parent.#exported : exported
    parent?.subclasses.push(this)
    if (parent) parent.#diverge()

    const find = (target: object): Attachment => this.#frozen?.get(target) ?? this.#unattached
    Object.defineProperty(prototype, ATTACHMENT, {
      get(this: object) {
        return find(this)
      },
    })
  }

  get fallback(): DispatcherState | undefined {
    return this.option ?? this.#exported
  }

  /** Declares a hook point and installs its hooked method. */
  hook(method: string, fn: AnyFunction, source: string, isAsync = false): void {
    const inherited = this.ancestors[0]?.points.get(method)
    const body = (inherited && bodies.get(fn)) ?? fn
    const point: HookPoint = {
      service: this.name,
      method,
      names: [...(inherited?.names ?? []), `${this.name}.${method}`],
      // An ancestor's listeners count on being awaited, whatever an override looks like.
      isAsync: isAsync || isAsyncFunction(body) || !!inherited?.isAsync,
      source,
    }
    const value = hookMethod(point, body, {
      stateFor: (target) => this.#route(target, method),
      keyFor: (state) => (this.#isUniform && state === this.fallback ? undefined : ATTACHMENT),
    })
    Object.defineProperty(this.prototype, method, { value, writable: true, configurable: true })
    this.points.set(method, point)
    this.#bodies.set(method, body)
  }

  bodyOf(method: string): AnyFunction | undefined {
    return this.points.has(method) ? this.#bodies.get(method) : undefined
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
    const attachment = this.#attached.get(state) ?? { service: this, state }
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

/** The nearest `@Hookable` class of an instance or a prototype. */
export const findService = (target: unknown): Service | undefined => attachmentOf(target)?.service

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
  return findService(value) instanceof Service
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
  return service.bodyOf(method)?.bind(instance) as Instance[Method & keyof Instance]
}
