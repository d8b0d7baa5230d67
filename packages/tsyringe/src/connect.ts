import {
  EventDispatcher,
  HooklineError,
  dispatcher as defaultDispatcher,
  isHookable,
} from '@hookline/core'
import { processWide, refuse } from '@hookline/internal'
import type { DependencyContainer } from 'tsyringe'
import { forgetListenerInstances } from './instances.ts'
import { intercept, type Observer } from './interception.ts'
import { isContainer, lineageOf } from './registrations.ts'

/** Only containers given to `connect` are keys. Their children find the dispatcher by lineage. */
const dispatchers = processWide(
  'tsyringe dispatchers',
  () => new WeakMap<DependencyContainer, EventDispatcher>(),
)
const containers = processWide(
  'tsyringe containers',
  () => new WeakMap<EventDispatcher, DependencyContainer>(),
)
const owners = processWide('tsyringe owners', () => new WeakMap<object, EventDispatcher>())

const observer: Observer = {
  resolved(container, instance) {
    if (isHookable(instance)) claim(instance, dispatcherOf(container, 'resolve'))
  },
  cleared(container) {
    forgetListenerInstances(container)
    const dispatcher = dispatchers.get(container)
    if (dispatcher) container.registerInstance(EventDispatcher, dispatcher)
  },
  isApplication: (container) => dispatchers.has(container),
}

/**
 * Connects a container to a dispatcher. Every `@Hookable` instance that the container or a later
 * child resolves, at any depth and under any token, emits to that dispatcher, which can itself be
 * injected as `EventDispatcher`. Call it before resolving anything.
 *
 * @param container - The application's container.
 * @param dispatcher - Defaults to the one that `hookline` exports.
 * @returns The dispatcher.
 *
 * @example
 * ```ts
 * const app = container.createChildContainer()
 * const dispatcher = connect(app, new EventDispatcher({ services: [UserService] }))
 * await app.resolve(UserService).create(input) // runs the listeners of `dispatcher`
 * ```
 */
export function connect(
  container: DependencyContainer,
  dispatcher: EventDispatcher = defaultDispatcher,
): EventDispatcher {
  assertContainer(container, 'connect')
  if (!(dispatcher instanceof EventDispatcher)) {
    refuse(
      'The second argument of connect() is no EventDispatcher. ' +
        'Pass one, or leave it out to use the exported dispatcher.',
    )
  }

  if (findDispatcher(container) !== dispatcher) {
    if (dispatchers.has(container)) {
      throw new HooklineError(
        'ALREADY_CONNECTED',
        'This container is already connected to another dispatcher. Give each application a ' +
          'container of its own: connect(container.createChildContainer(), dispatcher).',
      )
    }
    container.registerInstance(EventDispatcher, dispatcher)
    dispatchers.set(container, dispatcher)
    containers.set(dispatcher, container)
  }
  intercept(container, observer)
  return dispatcher
}

/** The dispatcher of a container that is connected, itself or through an ancestor. */
export function dispatcherOf(container: DependencyContainer, caller: string): EventDispatcher {
  assertContainer(container, caller)
  const dispatcher = findDispatcher(container)
  if (!dispatcher) {
    throw new HooklineError(
      'NOT_CONNECTED',
      `${caller}() got a container that has no dispatcher. ` +
        'First call connect() on it, or on the container it descends from.',
    )
  }
  // A child that was made before `connect` joins here.
  intercept(container, observer)
  return dispatcher
}

/** The container that was last connected to a dispatcher. */
export function connectedContainer(dispatcher: EventDispatcher): DependencyContainer | undefined {
  return containers.get(dispatcher)
}

function findDispatcher(container: DependencyContainer): EventDispatcher | undefined {
  for (const ancestor of lineageOf(container)) {
    const dispatcher = dispatchers.get(ancestor)
    if (dispatcher) return dispatcher
  }
  return undefined
}

function claim(instance: object, dispatcher: EventDispatcher): void {
  const owner = owners.get(instance)
  if (owner === dispatcher) return
  if (owner) {
    // tsyringe rethrows a dependency's error as a plain Error, so the message must say it all.
    const { name } = instance.constructor
    throw new HooklineError(
      'SHARED_SINGLETON',
      `This ${name} already emits to another dispatcher: a @singleton(), like anything kept by ` +
        'a shared parent container, is one object for all applications. ' +
        `Call registerSingleton(${name}) on each application's container.`,
    )
  }
  dispatcher.attach(instance)
  owners.set(instance, dispatcher)
}

function assertContainer(value: unknown, caller: string): void {
  if (isContainer(value)) return
  refuse(
    `The first argument of ${caller}() is no tsyringe container. ` +
      "Pass tsyringe's `container` or one made by createChildContainer().",
  )
}
