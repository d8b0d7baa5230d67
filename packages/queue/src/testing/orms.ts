import 'reflect-metadata'
import { MikroORM } from '@mikro-orm/postgresql'
import { sql as drizzleSql } from 'drizzle-orm'
import { drizzle as drizzleOnPg } from 'drizzle-orm/node-postgres'
import { drizzle as drizzleOnPostgresJs } from 'drizzle-orm/postgres-js'
import createKnex from 'knex'
import { Kysely, PostgresDialect, sql as kyselySql } from 'kysely'
import pg from 'pg'
import { fromDrizzle, fromKnex } from 'pg-boss'
import postgres from 'postgres'
import { Sequelize } from 'sequelize'
import { DataSource } from 'typeorm'

/** One way to open a transaction, with the library's own types left out. */
export interface Orm {
  begin<Result>(work: (transaction: never) => Promise<Result>): Promise<Result>
  execute(transaction: never, text: string): PromiseLike<unknown>
  /** What is no transaction, and easily passed for one. */
  wholes: unknown[]
  close(): Promise<unknown>
}

const orm = <Transaction>(it: {
  begin(work: (transaction: Transaction) => Promise<unknown>): Promise<unknown>
  execute(transaction: Transaction, text: string): PromiseLike<unknown>
  wholes: unknown[]
  close(): Promise<unknown>
}) => it as Orm

type Opened<Db extends { transaction(work: never): unknown }> = Db['transaction'] extends (
  work: (transaction: infer Transaction) => never,
) => unknown
  ? Transaction
  : never

export const orms: Record<string, (url: string) => Orm | Promise<Orm>> = {
  'Drizzle on pg'(url) {
    const db = drizzleOnPg(url)
    return orm<Opened<typeof db>>({
      begin: (work) => db.transaction(work),
      execute: (tx, text) => tx.execute(text),
      wholes: [db],
      close: () => db.$client.end(),
    })
  },
  'Drizzle on postgres.js'(url) {
    const db = drizzleOnPostgresJs(url)
    return orm<Opened<typeof db>>({
      begin: (work) => db.transaction(work),
      execute: (tx, text) => tx.execute(text),
      wholes: [db],
      close: () => db.$client.end(),
    })
  },
  Knex(url) {
    const knex = createKnex({ client: 'pg', connection: url })
    return orm<typeof knex>({
      begin: (work) => knex.transaction(work),
      execute: (trx, text) => trx.raw(text),
      wholes: [knex],
      close: () => knex.destroy(),
    })
  },
  Kysely(connectionString) {
    const db = new Kysely({
      dialect: new PostgresDialect({ pool: new pg.Pool({ connectionString }) }),
    })
    return orm<typeof db>({
      begin: (work) => db.transaction().execute(work),
      execute: (trx, text) => kyselySql.raw(text).execute(trx),
      wholes: [db],
      close: () => db.destroy(),
    })
  },
  async MikroORM(clientUrl) {
    const mikro = await MikroORM.init({ clientUrl, discovery: { warnWhenNoEntities: false } })
    return orm<typeof mikro.em>({
      begin: (work) => mikro.em.fork().transactional(work),
      execute: (em, text) => em.execute(text),
      wholes: [mikro],
      close: () => mikro.close(),
    })
  },
  'postgres.js'(url) {
    const sql = postgres(url)
    return orm<postgres.TransactionSql>({
      begin: (work) => sql.begin(work),
      execute: (tx, text) => tx.unsafe(text),
      wholes: [sql],
      close: () => sql.end(),
    })
  },
  Sequelize(url) {
    const sequelize = new Sequelize(url, { logging: false })
    return orm<import('sequelize').Transaction>({
      begin: (work) => sequelize.transaction(work),
      execute: (transaction, text) => sequelize.query(text, { transaction }),
      wholes: [sequelize],
      close: () => sequelize.close(),
    })
  },
  async TypeORM(url) {
    const source = await new DataSource({ type: 'postgres', url }).initialize()
    return orm<typeof source.manager>({
      begin: (work) => source.transaction(work),
      execute: (manager, text) => manager.query(text),
      wholes: [source, source.manager],
      close: () => source.destroy(),
    })
  },
  "pg-boss's fromKnex"(url) {
    const knex = createKnex({ client: 'pg', connection: url })
    return orm<ReturnType<typeof fromKnex>>({
      begin: (work) => knex.transaction((trx) => work(fromKnex(trx))),
      execute: (adapter, text) => adapter.executeSql(text),
      wholes: [],
      close: () => knex.destroy(),
    })
  },
  "pg-boss's fromDrizzle"(url) {
    const db = drizzleOnPg(url)
    return orm<ReturnType<typeof fromDrizzle>>({
      begin: (work) => db.transaction((tx) => work(fromDrizzle(tx, drizzleSql))),
      execute: (adapter, text) => adapter.executeSql(text),
      wholes: [],
      close: () => db.$client.end(),
    })
  },
}
