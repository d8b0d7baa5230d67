import { Background, type OnError } from './background.ts'
import { Catalog } from './catalog.ts'
import { ChangeFeed } from './changes.ts'
import type { EventDispatcher } from './dispatcher.ts'
import { ListenerTable } from './listener-table.ts'
import type { Observer } from './observer.ts'

/** The parts of a dispatcher that the rest of the core works with, and users never see. */
export interface Host {
  readonly dispatcher: EventDispatcher
  readonly table: ListenerTable
  readonly catalog: Catalog
  readonly changes: ChangeFeed
  readonly background: Background
  compiles: boolean
  observers: readonly Observer[]
}

export const hosts = new WeakMap<object, Host>()

export function createHost(dispatcher: EventDispatcher, onError?: OnError, compiles = true): Host {
  const background = new Background(onError)
  const changes = new ChangeFeed((error) => background.report(error))
  const table = new ListenerTable()
  const catalog = new Catalog(changes)
  const host = { dispatcher, table, catalog, changes, background, compiles, observers: [] }
  hosts.set(dispatcher, host)
  return host
}
