import type { AnyEvent } from '../model/events.ts'
import type { Observer } from '../model/observers.ts'
import { Background, type OnError } from './background.ts'
import { Catalog } from './catalog.ts'
import { ChangeFeed } from './change-feed.ts'
import { ListenerTable } from './listener-table.ts'

/** The parts of a dispatcher that the rest of the core works with, and users never see. */
export interface DispatcherState {
  readonly dispatcher: AnyEvent['dispatcher']
  readonly table: ListenerTable
  readonly catalog: Catalog
  readonly changes: ChangeFeed
  readonly background: Background
  compiles: boolean
  observers: readonly Observer[]
}

export const dispatcherStates = new WeakMap<object, DispatcherState>()

export function createState(
  dispatcher: AnyEvent['dispatcher'],
  onError?: OnError,
  compiles = true,
): DispatcherState {
  const background = new Background(onError)
  const changes = new ChangeFeed((error) => background.report(error))
  const table = new ListenerTable()
  const catalog = new Catalog(changes)
  const state = { dispatcher, table, catalog, changes, background, compiles, observers: [] }
  dispatcherStates.set(dispatcher, state)
  return state
}
