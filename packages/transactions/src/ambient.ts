import { AsyncLocalStorage } from 'node:async_hooks'
import { HooklineError, scopesOf, type JobScope, type Scopes } from '@hookline/internal'
import type { Begin, TransactionsOptions } from './transactions.ts'
import { endedEarly, Recovered, UnitOfWork, type Call } from './unit-of-work.ts'

type Queue = TransactionsOptions<unknown>['queue']

interface Scope<Transaction> {
  readonly unit: UnitOfWork<Transaction>
  /** A background listener is outside the transaction, but its `onCommit` follows it. */
  readonly isInside: boolean
}

/** Knows which transaction the running code belongs to, and opens one where it has none. */
export class Ambient<Transaction> {
  readonly #begin: Begin<Transaction>
  readonly #queue: Queue
  readonly #report: (error: unknown) => void
  readonly #scopes = scopesOf<Scope<Transaction>>(this, AsyncLocalStorage)
  readonly #jobScopes: Scopes<JobScope> | undefined

  constructor(begin: Begin<Transaction>, queue: Queue, report: (error: unknown) => void) {
    this.#begin = begin
    this.#queue = queue
    this.#report = report
    this.#jobScopes = queue && scopesOf(queue, AsyncLocalStorage)
  }

  current(): Transaction | undefined {
    return this.#openUnit()?.transaction
  }

  /** Runs a call in the current transaction, or else in one of its own. */
  async enter(call: Call): Promise<void> {
    const scope = this.#scopes.current()
    if (scope?.isInside && scope.unit.state === 'ending') await scope.unit.ended
    const unit = this.#openUnit()
    if (!unit) return this.#open(call)
    if (call.identity && call.identity === unit.outermost.identity) await call.run()
    else await unit.join(call)
  }

  onCommit(callback: () => unknown): void {
    const unit = this.#scopes.current()?.unit
    if (!unit || unit.state === 'committed') void this.#runCallback(callback)
    else if (unit.state !== 'rolled back') unit.callbacks.push(callback)
  }

  /** Starts a background listener outside the transaction. */
  leave(start: () => unknown): unknown {
    const scope = this.#scopes.current()
    if (!scope) return start()
    const outside = (): unknown => this.#scopes.run({ ...scope, isInside: false }, start)
    return this.#jobScopes ? this.#jobScopes.run(undefined, outside) : outside()
  }

  #openUnit(): UnitOfWork<Transaction> | undefined {
    const scope = this.#scopes.current()
    if (!scope?.isInside || scope.unit.state === 'committed') return undefined
    const { state, outermost } = scope.unit
    if (state === 'open') return scope.unit
    throw new HooklineError(
      'NO_TRANSACTION',
      `This code has outlived ${outermost.name}, whose transaction ${state === 'ending' ? 'is ending' : 'was rolled back'}, and must not write on its own. Await it inside the call, or start it from onCommit() or a background listener.`,
    )
  }

  async #open(call: Call): Promise<void> {
    let latest: Run<Transaction> | undefined
    try {
      await this.#begin(async (transaction) => {
        // An ORM may run the work again after a conflict, in a new transaction.
        latest?.unit.end('rolled back')
        const unit = new UnitOfWork(transaction as unknown as Transaction, call)
        await this.#work((latest = { unit }))
        return { transaction }
      })
      if (!latest?.isDone) throw latest?.failure ? latest.failure.error : endedEarly(call)
    } catch (error) {
      latest?.unit.end('rolled back')
      if (latest?.failure?.error instanceof Recovered) return
      throw error
    }

    const { unit, jobScope } = latest
    if (jobScope) jobScope.hasCommitted = true
    unit.end('committed')
    await this.#scopes.run({ unit, isInside: false }, async () => {
      for (const callback of unit.callbacks.splice(0)) await this.#runCallback(callback)
    })
  }

  async #work(run: Run<Transaction>): Promise<void> {
    const { unit } = run
    const work = (): Promise<void> => {
      run.jobScope = this.#jobScopes?.current()
      return this.#scopes.run({ unit, isInside: true }, () => unit.work())
    }
    try {
      await (this.#queue ? this.#queue.inTransaction(unit.transaction as never, work) : work())
      run.isDone = true
    } catch (error) {
      run.failure = { error }
      throw error
    }
  }

  async #runCallback(callback: () => unknown): Promise<void> {
    try {
      await callback()
    } catch (error) {
      this.#report(error)
    }
  }
}

/** One call of the function that `begin` gets. `begin` may hide or wrap how it ended. */
interface Run<Transaction> {
  readonly unit: UnitOfWork<Transaction>
  jobScope?: JobScope
  isDone?: true
  failure?: { error: unknown }
}
