import {
  dispatcher as exported,
  EventDispatcher,
  HooklineError,
  isHookable,
  type ServiceInfo,
} from '@hookline/core'
import { inPhase, phases } from '@hookline/internal'
import { constructorOf, isHookableClass, type Class } from './classes.ts'

/** The `@Hookable` classes and instances of one application. */
export class Services {
  readonly #dispatcher: EventDispatcher
  readonly #known = new Map<Class, ServiceInfo[]>()

  constructor(dispatcher: EventDispatcher) {
    this.#dispatcher = dispatcher
  }

  /** Treats a hookable class as if it were among the dispatcher's `services`. */
  declare(type: unknown): void {
    if (!isHookableClass(type) || this.#known.has(type)) return
    // Being listed by any dispatcher is what makes a stray instance throw.
    const services = new EventDispatcher({ services: [type] }).getServices()
    this.#refuseMissed(services)
    // A dispatcher that exists already learns of a class only through an instance.
    this.#dispatcher.attach(Object.create(type.prototype as object))
    this.#known.set(type, services)
  }

  attach(instance: unknown): void {
    if (!isHookable(instance)) return
    this.declare(constructorOf(instance))
    this.#dispatcher.attach(instance)
  }

  /** Throws if the exported dispatcher has a listener for one of these classes. */
  refuseMissedListeners(): void {
    this.#refuseMissed([...this.#known.values()].flat())
  }

  #refuseMissed(services: ServiceInfo[]): void {
    if (this.#dispatcher === exported || !exported.hasListeners()) return
    const [missed] = services.flatMap(eventsOf).flatMap((event) => exported.getListeners(event))
    if (!missed) return
    throw new HooklineError(
      'MISSED_LISTENER',
      `Listener "${missed.name}" (${missed.source}) on "${missed.event}" is on the exported ` +
        'dispatcher, but the providers of this application emit to another, so it would never run. ' +
        "Import { dispatcher } from 'hookline', and pass it: HooklineModule.forRoot({ dispatcher }).",
    )
  }
}

/** Every name that reaches a service's calls: its ancestors' and its methods' old names too. */
function eventsOf(service: ServiceInfo): string[] {
  const methods = service.methods.flatMap(({ name, oldNames = [] }) => [name, ...oldNames])
  const points = [service.name, ...service.extends].flatMap((name) =>
    methods.map((method) => `${name}.${method}`),
  )
  return phases.flatMap((phase) => inPhase(phase, points))
}
