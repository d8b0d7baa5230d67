import type { PGlite, Transaction as PgliteTransaction } from '@electric-sql/pglite'
import type { Queue } from '@hookline/queue'
import type { EntityManager as MikroManager } from '@mikro-orm/postgresql'
import type { NodePgDatabase } from 'drizzle-orm/node-postgres'
import type { Knex } from 'knex'
import type { Kysely, Transaction as KyselyTransaction } from 'kysely'
import type { PoolClient } from 'pg'
import type { Sql, TransactionSql } from 'postgres'
import type { Sequelize, Transaction as SequelizeTransaction } from 'sequelize'
import type { DataSource, EntityManager } from 'typeorm'
import { expectTypeOf, test } from 'vitest'
import { createTransactions, type Begin } from './index.ts'

declare const queue: Queue
declare const client: PoolClient
declare const drizzle: NodePgDatabase
declare const knex: Knex
declare const kysely: Kysely<{ users: { id: number } }>
declare const mikro: MikroManager
declare const pglite: PGlite
declare const sequelize: Sequelize
declare const source: DataSource
declare const sql: Sql

declare module '@hookline/core' {
  interface Services {
    ledgers: { post(amount: number): Promise<void>; close(): Promise<void> }
  }
}

const typeOf = <Transaction>(begin: Begin<Transaction>) =>
  expectTypeOf([createTransactions({ begin, queue }).current()!] as const)

test('the transaction is typed from begin', () => {
  type Drizzle = Parameters<Parameters<NodePgDatabase['transaction']>[0]>[0]
  const { current } = createTransactions({ queue, begin: (work) => drizzle.transaction(work) })
  expectTypeOf(current()).toEqualTypeOf<Drizzle | undefined>()

  type Is<Transaction> = readonly [Transaction]
  typeOf((work) => knex.transaction(work)).toEqualTypeOf<Is<Knex.Transaction>>()
  typeOf((work) => kysely.transaction().execute(work)).toEqualTypeOf<
    Is<KyselyTransaction<{ users: { id: number } }>>
  >()
  typeOf((work) => mikro.fork().transactional(work)).toEqualTypeOf<Is<MikroManager>>()
  typeOf((work) => pglite.transaction(work)).toEqualTypeOf<Is<PgliteTransaction>>()
  typeOf((work) => sequelize.transaction(work)).toEqualTypeOf<Is<SequelizeTransaction>>()
  typeOf((work) => source.transaction(work)).toEqualTypeOf<Is<EntityManager>>()
  typeOf((work) => sql.begin(work)).toEqualTypeOf<Is<TransactionSql>>()
  typeOf(async (work) => await work(client)).toEqualTypeOf<Is<PoolClient>>()
})

test('run gives what its work gives, and wrap checks names', () => {
  const { run, wrap } = createTransactions<PoolClient>({
    begin: async (work) => void (await work(client)),
  })
  expectTypeOf(run(async () => 1)).toEqualTypeOf<Promise<number>>()
  wrap(['ledgers.post', 'ledgers.close', 'ledgers.*', 'undeclared.method'])
  wrap('ledgers.post', { when: (event) => event.args[0] > 0 })
  wrap([] as string[])
  // @ts-expect-error There is no such method.
  wrap(['ledgers.close', 'ledgers.psot'])
})
