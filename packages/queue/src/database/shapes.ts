// What users hand in is known by its shape, so neither the types nor the checks need its package.
import { hasMethods, isPglite, isPool, type Rule } from '@hookline/internal'

/** A `postgres://` URL, a folder for PGlite, or your own `pg` pool, PGlite or PgBoss. */
export type Database =
  | string
  | { readonly totalCount: number; query(text: string, values?: unknown[]): Promise<unknown> }
  | { readonly waitReady: Promise<void>; exec(text: string): Promise<unknown> }
  | { getDb(): unknown; offWork(name: string): Promise<unknown> }

/** A `pg` client after `BEGIN`, a Kysely transaction, or what PGlite's `transaction()` gives. */
export type Transaction =
  | { query(text: string, values?: unknown[]): Promise<unknown> }
  | { readonly isTransaction: boolean; executeQuery(query: never): Promise<unknown> }

/**
 * The transaction of Drizzle, Knex, MikroORM, postgres.js, Prisma or Sequelize, or what one of
 * pg-boss's adapters gives. TypeORM's is a {@link Transaction}.
 */
export type OrmTransaction =
  | { execute(query: never): unknown; rollback(): unknown }
  | { raw(text: never): unknown; isCompleted(): boolean }
  | { getTransactionContext(): unknown }
  | { unsafe(text: string): unknown }
  | { $queryRawUnsafe(text: string): unknown }
  | { afterCommit(callback: never): unknown }
  | { executeSql(text: string, values?: unknown[]): Promise<unknown> }

export const isUrl = (value: string): boolean => /^postgres(ql)?:\/\//i.test(value)
export const isBoss = (value: unknown): boolean => hasMethods(value, 'getDb', 'offWork')

/** A mistyped URL must not become a folder that is named after its password. */
const isFolder = (value: string): boolean =>
  value.trim() !== '' && !/:\/\/|^[a-z]{2,}:|\b(host|dbname|password)=/i.test(value)

export const aDatabase: Rule = [
  'a postgres:// URL, the path of a folder, a pg Pool, a PGlite or a PgBoss',
  (value) =>
    typeof value === 'string'
      ? isUrl(value) || isFolder(value)
      : isPool(value) || isPglite(value) || isBoss(value),
]
