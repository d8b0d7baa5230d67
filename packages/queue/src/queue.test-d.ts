import type { PGlite, Transaction as PgliteTransaction } from '@electric-sql/pglite'
import { after, defineEvent } from '@hookline/core'
import type { EntityManager as MikroManager } from '@mikro-orm/postgresql'
import type { NodePgDatabase } from 'drizzle-orm/node-postgres'
import type { Knex } from 'knex'
import type { Transaction as KyselyTransaction } from 'kysely'
import type { Client, Pool, PoolClient } from 'pg'
import type { Db, PgBoss } from 'pg-boss'
import type { TransactionSql } from 'postgres'
import type { Transaction as SequelizeTransaction } from 'sequelize'
import type { EntityManager, QueryRunner } from 'typeorm'
import { expectTypeOf, test } from 'vitest'
import type { Database, OrmTransaction, Queue, Transaction } from './index.ts'

declare const queue: Queue
declare class Members {
  create(email: string): Promise<{ id: number; since: Date }>
}

test('the payload is typed from the event, and run from the payload', () => {
  void queue.on(after(Members, 'create'), {
    name: 'welcome',
    when: (event) => event.args[0].endsWith('.org'),
    payload: (event) => ({ since: event.result.since }),
    run: (payload) => expectTypeOf(payload).toEqualTypeOf<{ since: Date }>(),
  })
  void queue.on(defineEvent<{ id: bigint }>('order.paid'), {
    name: 'invoice',
    payload: async (event) => event.payload.id,
    run: (id) => expectTypeOf(id).toEqualTypeOf<bigint>(),
  })
  void queue.on(after(Members, 'create'), {
    name: 'wrong',
    payload: (event) => event.result.id,
    // @ts-expect-error The payload is a number.
    run: (id: string) => id,
  })
})

test('the real databases and transactions fit their shapes', () => {
  expectTypeOf<Pool | PGlite | PgBoss | string>().toExtend<Database>()
  expectTypeOf<Client>().not.toExtend<Database>()
  expectTypeOf<
    Client | PoolClient | PgliteTransaction | KyselyTransaction<{ users: { id: number } }>
  >().toExtend<Transaction>()
})

test("the ORMs' transactions fit, and Drizzle's database does not", () => {
  type Drizzle = Parameters<Parameters<NodePgDatabase['transaction']>[0]>[0]
  expectTypeOf<
    Drizzle | Knex.Transaction | MikroManager | TransactionSql | SequelizeTransaction | Db
  >().toExtend<OrmTransaction>()
  expectTypeOf<EntityManager | QueryRunner>().toExtend<Transaction>()
  expectTypeOf<NodePgDatabase>().not.toExtend<Transaction | OrmTransaction>()
})

test('inTransaction gives what its work gives', () => {
  expectTypeOf(queue.inTransaction({} as Client, async () => 1)).toEqualTypeOf<Promise<number>>()
})
