// Which transaction the running code belongs to. All queues and all sets of transactions share one
// storage, in every copy of this version, since each storage slows every promise of the process.
import { processWide } from './process-wide.ts'

/** What is used of `AsyncLocalStorage`, which the core must load without. */
interface Storage {
  getStore(): ReadonlyMap<object, unknown> | undefined
  run<Result>(store: ReadonlyMap<object, unknown>, work: () => Result): Result
}

/** One owner's scope in each async context. */
export interface Scopes<Scope> {
  current(): Scope | undefined
  /** With `undefined`, `work` runs outside any scope of this owner. */
  run<Result>(scope: Scope | undefined, work: () => Result): Result
}

/** What `hookline/transactions` knows of the scopes that a queue owns. */
export interface JobScope {
  /** Once this is set, code that outlives the scope may store its jobs on its own. */
  hasCommitted: boolean
}

export function scopesOf<Scope>(owner: object, LocalStorage: new () => Storage): Scopes<Scope> {
  const storage = processWide('scopes', () => new LocalStorage())
  return {
    current: () => storage.getStore()?.get(owner) as Scope | undefined,
    run: (scope, work) => storage.run(new Map(storage.getStore()).set(owner, scope), work),
  }
}
