import { combine, HooklineError, SEAMS, type Remover, type Seams } from '@hookline/internal'
import type { AnyEvent } from '../model/events.ts'
import type { Observer } from '../model/observers.ts'
import { Background, type OnError } from './background.ts'
import { Catalog } from './catalog.ts'
import { ChangeFeed } from './change-feed.ts'
import { Groups } from './groups.ts'
import { isConditionalAt } from './listener-entry.ts'
import { ListenerTable } from './listener-table.ts'
import { Registration } from './registration.ts'

/** The parts of a dispatcher that the rest of the core works with, and users never see. */
export interface DispatcherState extends Seams {
  readonly dispatcher: AnyEvent['dispatcher']
  readonly table: ListenerTable
  readonly catalog: Catalog
  readonly changes: ChangeFeed
  readonly background: Background
  readonly groups: Groups
  /** What each remover of `subscribe` removes. */
  readonly subscriptions: WeakMap<object, Registration[]>
  compiles: boolean
  isLocked: boolean
  observers: readonly Observer[]
}

/** Works through a proxy of the dispatcher too, which a private field or a WeakMap would not. */
export const stateOf = (dispatcher: AnyEvent['dispatcher']): DispatcherState =>
  (dispatcher as unknown as Record<typeof SEAMS, () => DispatcherState>)[SEAMS]()

interface StateOptions {
  onError?: OnError
  onBackground?: (promise: Promise<void>) => unknown
  compile?: boolean
}

export function createState(
  dispatcher: AnyEvent['dispatcher'],
  { onError, onBackground, compile = true }: StateOptions,
): DispatcherState {
  const background = new Background(onError, onBackground)
  const changes = new ChangeFeed((error) => background.report(error))
  const state: DispatcherState = {
    dispatcher,
    table: new ListenerTable(),
    catalog: new Catalog(changes),
    changes,
    background,
    backgroundExits: background.exits,
    conditionalAt: (phase, point) =>
      state.table
        .matching(state.catalog.namesOf(`${phase}:${point}`))
        .filter((it) => isConditionalAt(it, point))
        .map(({ id }) => id),
    groups: new Groups(),
    subscriptions: new WeakMap(),
    // A `once` listener that has run stays used up, unless its group is run again.
    isSubscribed: (remover) =>
      !!state.subscriptions.get(remover)?.some((it) => it.isActive || (it.spent && !it.group)),
    removeListeners(ids) {
      const { table } = state
      changes.hold(() => {
        for (const entry of table.names().flatMap((name) => table.under(name))) {
          if (!ids.has(entry.id)) continue
          refuseIfLocked(state)
          entry.registration.remove([entry])
        }
      })
    },
    dispatcherOptionOf: (service) => state.catalog.named(service)[0]?.option?.dispatcher,
    strictChecks: new Set(),
    compiles: compile,
    isLocked: false,
    observers: [],
  }
  Object.defineProperty(dispatcher, SEAMS, { value: () => state })
  return state
}

export function refuseIfLocked({ isLocked }: DispatcherState): void {
  if (!isLocked) return
  throw new HooklineError('LOCKED', 'The dispatcher is locked. Change listeners before lock().')
}

/** Adds a listener under each of its names. */
export function register(
  state: DispatcherState,
  ...listener: Parameters<Registration['add']>
): Registration {
  refuseIfLocked(state)
  const registration = new Registration(state)
  registration.group = state.groups.join(registration)
  registration.add(...listener)
  return registration
}

export const removerOf = (state: DispatcherState, registrations: Registration[]): Remover =>
  combine(() => {
    if (registrations.some((it) => it.isActive)) refuseIfLocked(state)
    for (const registration of registrations) registration.remove()
  })
