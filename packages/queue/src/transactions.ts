import { HooklineError } from '@hookline/core'
import {
  aFunction,
  check,
  sqlSessionOf,
  sqlStateOf,
  TRANSACTION_ABORTED,
  type JobScope,
  type Rule,
  type Scopes,
  type SqlSession,
} from '@hookline/internal'
import type { Db } from 'pg-boss'
import type { Connection } from './database/connection.ts'
import { databaseError } from './database/failure.ts'
import { insertIfOpen } from './database/insert-if-open.ts'
import { Pending } from './pending.ts'

const aTransaction: Rule = [
  'the transaction of pg, postgres.js, PGlite, Drizzle, Knex, Kysely, MikroORM, Prisma, Sequelize ' +
    "or TypeORM, or one of pg-boss's adapters, and not the pool or the ORM itself",
  (value) => {
    const session = sqlSessionOf(value)
    return session !== undefined && !session.isWhole
  },
]

/** One run of `inTransaction`. */
export class Scope implements JobScope {
  readonly transaction: unknown
  readonly #writes = new Pending()
  /** Why the first job that the database refused was not stored. */
  #failure: unknown
  isOpen = true
  hasCommitted = false

  constructor(transaction: unknown) {
    this.transaction = transaction
  }

  async write(connection: Connection, store: (db: Db) => Promise<void>): Promise<void> {
    if (this.isOpen) return this.#writes.add(this.#write(store))
    if (this.hasCommitted) return store(connection.db)
    // By now the client may be serving someone else, and nothing tells whether it committed.
    throw new HooklineError(
      'NO_TRANSACTION',
      'A job was to be stored after its inTransaction() had returned. Await the call inside it, or give the later work an inTransaction() of its own.',
    )
  }

  /** Lets no write that has begun land after the commit. */
  async close(): Promise<void> {
    this.isOpen = false
    await this.#writes.settled()
  }

  /**
   * Throws if a job's failure was caught and has left the transaction aborted. PostgreSQL would
   * answer the caller's `COMMIT` by rolling back, and most drivers take that for success.
   */
  async checkCanCommit(): Promise<void> {
    if (!this.#failure) return
    const session = sqlSessionOf(this.transaction) as SqlSession
    if (session.hasEnded) return
    await session.query('SELECT 1', []).catch(() => Promise.reject(this.#failure as Error))
  }

  async #write(store: (db: Db) => Promise<void>): Promise<void> {
    const session = unendedSession(this.transaction)
    await store({
      executeSql: async (text, values = []) => {
        const rows = await insertIfOpen(session, text, values).catch((error: unknown) => {
          // pg-boss looks into some SQL errors on its own connection, which on PGlite would never come.
          const failure = databaseError('store a job', error)
          this.#failure ??= failure
          throw failure
        })
        if (rows.length === 0) throw notOpen()
        return { rows }
      },
    })
  }
}

export async function inTransaction<Result>(
  scopes: Scopes<Scope>,
  transaction: unknown,
  work: () => Result,
): Promise<Awaited<Result>> {
  check('The first argument of inTransaction', transaction, aTransaction)
  check('The second argument of inTransaction', work, aFunction)
  unendedSession(transaction)
  const outer = scopes.current()
  if (outer?.isOpen && outer.transaction === transaction) return await work()

  const scope = new Scope(transaction)
  const result = await scopes.run(scope, async () => await work()).finally(() => scope.close())
  await scope.checkCanCommit()
  return result
}

/** Whether a job was not stored because an earlier statement of its transaction had failed. */
export const followsFailure = (error: unknown): boolean =>
  sqlStateOf((error as Error | undefined)?.cause) === TRANSACTION_ABORTED

function unendedSession(transaction: unknown): SqlSession {
  const session = sqlSessionOf(transaction) as SqlSession
  if (!session.hasEnded) return session
  throw new HooklineError(
    'NO_TRANSACTION',
    'The transaction given to inTransaction() has committed or rolled back. Make the call before it ends.',
  )
}

const notOpen = (): HooklineError =>
  new HooklineError(
    'NO_TRANSACTION',
    'What was given to inTransaction() is in no transaction, so a rollback would not take the job back. Pass the transaction, not a wrapper of the pool, and await the call between its BEGIN and its end.',
  )
