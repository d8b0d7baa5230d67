import { EventDispatcher, Hookable, On, type DispatcherOptions } from '../index.ts'
import { INSTANCES, SERVICES, type CallEvent, type Surroundings, type System } from './program.ts'

/** Sets up the services of a random program on the real library, through its public API. */
export function createLibrary(surroundings: Surroundings, options: DispatcherOptions): System {
  const dispatchers = [0, 1].map(
    () => new EventDispatcher({ ...options, onError: surroundings.onBackgroundError }),
  )

  // The declared lengths differ, and calls give both fewer and more arguments than declared.
  /* eslint-disable prefer-rest-params */
  class Base {
    sync(...args: unknown[]): unknown {
      return surroundings.body('sync', this, args)
    }
    async async(_first?: unknown, _second?: unknown): Promise<unknown> {
      return surroundings.body('async', this, [...arguments])
    }
    promised(_first?: unknown): unknown {
      return surroundings.body('promised', this, [...arguments])
    }
  }
  class Child extends Base {
    override sync(_first?: unknown, _second?: unknown): unknown {
      return super.sync(...arguments)
    }
  }
  /* eslint-enable */
  class Grandchild extends Child {
    override async async(...args: unknown[]): Promise<unknown> {
      return super.async(...args)
    }
  }
  Hookable(SERVICES[0], { dispatcher: dispatchers[0]! })(Base)
  Hookable(SERVICES[1])(Child)
  Hookable(SERVICES[2])(Grandchild)

  const instances = INSTANCES.map(({ level, attachedTo }) => {
    const instance = new [Base, Child, Grandchild][level]!()
    return attachedTo === undefined ? instance : dispatchers[attachedTo]!.attach(instance)
  })

  return {
    instances,
    call: (instance, method, args) => instances[instance]![method](...args),
    add(plan, { listener, when, onResolve }) {
      const dispatcher = dispatchers[plan.dispatcher]!
      const listenerOptions = {
        priority: plan.priority,
        once: plan.once,
        guard: plan.mode === 'guard',
        background: plan.mode === 'background',
        ...(when && { when }),
        ...(plan.target !== undefined && { target: instances[plan.target]! }),
      }
      class Subscriber {
        handle(event: unknown, next?: () => unknown): unknown {
          return listener(event as CallEvent, next)
        }
      }
      class AsyncSubscriber {
        async handle(event: unknown, next?: () => unknown): Promise<unknown> {
          return listener(event as CallEvent, next)
        }
      }
      // Compiled code awaits a function that is declared async without looking at what it returns.
      const type = plan.async && plan.name.endsWith('.async') ? AsyncSubscriber : Subscriber
      const { prototype } = type
      if (!plan.subscribed) return dispatcher.on(plan.name, prototype.handle, listenerOptions)

      const descriptor = Object.getOwnPropertyDescriptor(prototype, 'handle')!
      On(plan.name, listenerOptions)(prototype, 'handle', descriptor)
      return dispatcher.subscribe(type, () => {
        onResolve()
        return new type()
      })
    },
    drain: () => Promise.all(dispatchers.map((dispatcher) => dispatcher.drain())),
  }
}
