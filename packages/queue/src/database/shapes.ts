// What users hand in is known by its shape, so neither the types nor the checks need its package.
import { type Rule } from '@hookline/internal'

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

export const hasMethods = (value: unknown, ...names: string[]): boolean =>
  names.every((name) => typeof (value as Record<string, unknown> | null)?.[name] === 'function')

export const isUrl = (value: string): boolean => /^postgres(ql)?:\/\//i.test(value)
export const isPool = (value: unknown): boolean =>
  hasMethods(value, 'query', 'connect') && 'totalCount' in (value as object)
export const isPglite = (value: unknown): boolean => hasMethods(value, 'exec', 'transaction')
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
