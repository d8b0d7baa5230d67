import {
  dispatcher as exported,
  EventDispatcher,
  HooklineError,
  isHookable,
  type ServiceInfo,
} from '@hookline/core'
import { inPhase, phases, seamsOf } from '@hookline/internal'
import { constructorOf, isHookableClass, type Class } from './classes.ts'

/** A dispatcher that knows one class and nothing else. */
type Listing = EventDispatcher

/** The `@Hookable` classes and instances of one application. */
export class Services {
  readonly #dispatcher: EventDispatcher
  readonly #known = new Map<Class, Listing>()

  constructor(dispatcher: EventDispatcher) {
    this.#dispatcher = dispatcher
  }

  /** Treats a hookable class as if it were among the dispatcher's `services`. */
  declare(type: unknown): void {
    if (!isHookableClass(type) || this.#known.has(type)) return
    // Being listed by any dispatcher is what makes a stray instance throw.
    const listing = new EventDispatcher({ services: [type] })
    this.#refuseMissed(listing)
    // A dispatcher that exists already learns of a class only through an instance.
    this.#dispatcher.attach(Object.create(type.prototype as object))
    this.#known.set(type, listing)
  }

  attach(instance: unknown): void {
    if (!isHookable(instance)) return
    this.declare(constructorOf(instance))
    this.#dispatcher.attach(instance)
  }

  /** Throws if one of these classes has a listener where it would emit without Nest. */
  refuseMissedListeners(): void {
    for (const listing of this.#known.values()) this.#refuseMissed(listing)
  }

  #refuseMissed(listing: Listing): void {
    for (const service of listing.getServices()) {
      const named = seamsOf(listing).dispatcherOptionOf(service.name) as EventDispatcher | undefined
      const usual = named ?? exported
      if (usual === this.#dispatcher || !usual.hasListeners()) continue
      const [missed] = eventsOf(service).flatMap((event) => usual.getListeners(event))
      if (!missed) continue
      const where = named
        ? `the dispatcher that @Hookable names for "${service.name}"`
        : "the dispatcher that 'hookline' exports"
      throw new HooklineError(
        'MISSED_LISTENER',
        `Listener "${missed.name}" (${missed.source}) on "${missed.event}" is on ${where}, ` +
          'but the providers of this application emit to another, so it would never run. ' +
          'Pass that dispatcher: HooklineModule.forRoot({ dispatcher }).',
      )
    }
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
