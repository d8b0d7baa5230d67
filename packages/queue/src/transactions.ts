import { AsyncLocalStorage } from 'node:async_hooks'
import { HooklineError } from '@hookline/core'
import { aFunction, check, type Rule } from '@hookline/internal'
import type { Db } from 'pg-boss'
import type { Connection } from './database/connection.ts'
import { attempt } from './database/failure.ts'
import { hasMethods, isPglite, isPool, type Transaction } from './database/shapes.ts'
import { Pending } from './pending.ts'

const aTransaction: Rule = [
  'a pg client from pool.connect(), a Kysely transaction or a PGlite transaction, ' +
    'and not the pool, the Kysely or the PGlite itself',
  (value) =>
    hasMethods(value, 'executeQuery')
      ? (value as { isTransaction?: unknown }).isTransaction === true
      : hasMethods(value, 'query') && !isPool(value) && !isPglite(value),
]

/** One run of `inTransaction`. */
class Scope {
  readonly transaction: Transaction
  readonly #writes = new Pending()
  isOpen = true

  constructor(transaction: Transaction) {
    this.transaction = transaction
  }

  async write(connection: Connection, work: (db: Db) => Promise<void>): Promise<void> {
    // By now the client may be serving someone else, and nothing tells whether it committed.
    if (!this.isOpen) {
      throw new HooklineError(
        'NO_TRANSACTION',
        'A job was to be stored after its inTransaction() had returned. Await the call inside it, or give the later work an inTransaction() of its own.',
      )
    }
    const db = this.#dbOf(connection)
    // pg-boss looks into some SQL errors on its own connection, which on PGlite would never come.
    const writing = work({
      executeSql: (text, values) => attempt('store a job', () => db.executeSql(text, values)),
    })
    await this.#writes.add(writing)
  }

  /** Lets no write that has begun land after the commit. */
  async close(): Promise<void> {
    this.isOpen = false
    await this.#writes.settled()
  }

  #dbOf({ fromKysely }: Connection): Db {
    const { transaction } = this
    if ('executeQuery' in transaction) return fromKysely(transaction as never)
    if ((transaction as { getTransactionStatus?(): unknown }).getTransactionStatus?.() === 'I') {
      throw new HooklineError(
        'NO_TRANSACTION',
        "The client given to inTransaction() is in no transaction. Await client.query('BEGIN') first.",
      )
    }
    return { executeSql: (text, values) => transaction.query(text, values) as Promise<never> }
  }
}

/** Knows which transaction the running code belongs to. */
export class Transactions {
  readonly #storage = new AsyncLocalStorage<Scope>()

  get current(): Scope | undefined {
    return this.#storage.getStore()
  }

  async run<Result>(transaction: Transaction, work: () => Result): Promise<Awaited<Result>> {
    check('The first argument of inTransaction', transaction, aTransaction)
    check('The second argument of inTransaction', work, aFunction)
    if (this.current?.isOpen && this.current.transaction === transaction) return await work()
    const scope = new Scope(transaction)
    try {
      return await this.#storage.run(scope, async () => await work())
    } finally {
      await scope.close()
    }
  }
}
