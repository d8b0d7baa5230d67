import type { EventDispatcher } from 'hookline'
import type { Queue } from 'hookline/queue'
import { createTransactions, type Transactions } from 'hookline/transactions'
import type { Kysely, Transaction } from 'kysely'
import type { Tables } from './tables.ts'

/** Kysely with an ambient transaction, which services, listeners and jobs join without being told. */
export class Database implements AsyncDisposable {
  readonly queue: Queue
  readonly transactions: Transactions<Transaction<Tables>>
  readonly #kysely: Kysely<Tables>

  constructor(kysely: Kysely<Tables>, queue: Queue, dispatcher: EventDispatcher) {
    this.queue = queue
    this.transactions = createTransactions({
      dispatcher,
      queue,
      begin: (work) => kysely.transaction().execute(work),
    })
    this.#kysely = kysely
  }

  /** Starts a query, inside the current transaction if there is one. */
  get query(): Kysely<Tables> {
    return this.transactions.current() ?? this.#kysely
  }

  /** Lets running jobs finish first. */
  async [Symbol.asyncDispose](): Promise<void> {
    await this.queue.stop()
    await this.#kysely.destroy()
  }
}
