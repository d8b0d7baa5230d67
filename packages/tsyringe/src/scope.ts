import { AsyncLocalStorage } from 'node:async_hooks'
import { EventDispatcher, HooklineError } from '@hookline/core'
import { processWide, refuse } from '@hookline/internal'
import type { DependencyContainer } from 'tsyringe'
import { connectedContainer, dispatcherOf } from './connect.ts'

/** One scope for each dispatcher, so that an application may call another inside a request. */
const scopes = processWide(
  'tsyringe scopes',
  () => new AsyncLocalStorage<ReadonlyMap<EventDispatcher, DependencyContainer>>(),
)

/**
 * Makes a child container the current scope for `fn` and all that it awaits. `ContainerScoped`
 * listeners are built from it, and {@link containerOf} returns it. The scope counts only for the
 * dispatcher of the container it descends from.
 *
 * @returns What `fn` returns.
 *
 * @example
 * ```ts
 * const scope = app.createChildContainer().registerInstance('user', user)
 * await runInScope(scope, () => users.create(input))
 * ```
 */
export function runInScope<Result>(scope: DependencyContainer, fn: () => Result): Result {
  const dispatcher = dispatcherOf(scope, 'runInScope')
  if (typeof fn !== 'function') {
    refuse(
      'The second argument of runInScope() is no function. ' +
        'Wrap the work: runInScope(scope, () => users.create(input)).',
    )
  }
  return scopes.run(new Map(scopes.getStore()).set(dispatcher, scope), fn)
}

/**
 * The container for an event: the current scope, else the container connected to the event's
 * dispatcher. It lets a plain function listener reach the right application's dependencies.
 *
 * @example
 * ```ts
 * dispatcher.on('after:users.create', (event) => {
 *   containerOf(event).resolve(Mailer).welcome(event.result)
 * })
 * ```
 */
export function containerOf(event: { readonly dispatcher: EventDispatcher }): DependencyContainer {
  if (!(event?.dispatcher instanceof EventDispatcher)) {
    refuse('containerOf() got no event. Pass the event that the listener received.')
  }
  const container = currentScope(event.dispatcher) ?? connectedContainer(event.dispatcher)
  if (container) return container
  throw new HooklineError(
    'NOT_CONNECTED',
    "containerOf() found no container for this event's dispatcher. " +
      'Call connect(container, dispatcher) at start-up.',
  )
}

export function currentScope(dispatcher: EventDispatcher): DependencyContainer | undefined {
  return scopes.getStore()?.get(dispatcher)
}

/** Runs `fn`, and any timer it starts, with no current scope. */
export function outsideScopes<Result>(fn: () => Result): Result {
  // The first run() makes every promise of the process slower, so there is none without need.
  return scopes.getStore() ? scopes.run(new Map(), fn) : fn()
}
