// Workers claim and settle rows side by side, which works only at READ COMMITTED. At a stricter
// level, the statement that completes a job can fail, and the job then runs again.
import type { Db } from 'pg-boss'
import { codeOf } from './failure.ts'

/** The connections to a server. */
export type Server = Required<Pick<Db, 'executeSql' | 'beginTransaction'>>

const SERIALIZATION_FAILURE = '40001'
const SET_LEVEL = 'SET TRANSACTION ISOLATION LEVEL READ COMMITTED'

/**
 * Runs statements at READ COMMITTED, whatever the server's default. The level is set for each
 * transaction, since a setting of the session would reach the application through a shared pool or
 * PgBouncer.
 */
export function readCommitted(server: Server): Server['executeSql'] {
  let isStricter: boolean | undefined

  return async (text, values, ...rest) => {
    if (/^\s*BEGIN;/.test(text)) text = text.replace('BEGIN;', `BEGIN; ${SET_LEVEL};`)
    // The others include what no transaction may hold, such as CREATE INDEX CONCURRENTLY.
    const isQuery = /^\s*(SELECT|INSERT|UPDATE|DELETE|WITH)\b/i.test(text)
    if (isQuery && (isStricter ??= await hasStricterDefault(server)))
      return inOwnTransaction(server, text, values)
    try {
      return await server.executeSql(text, values, ...rest)
    } catch (error) {
      // The default was changed while this process ran. The statement has had no effect.
      if (!isQuery || codeOf(error) !== SERIALIZATION_FAILURE) throw error
      isStricter = true
      return inOwnTransaction(server, text, values)
    }
  }
}

async function hasStricterDefault(server: Server): Promise<boolean> {
  const { rows } = await server.executeSql(
    `SELECT 1 WHERE current_setting('default_transaction_isolation') <> 'read committed'`,
  )
  return rows.length > 0
}

async function inOwnTransaction(
  server: Server,
  text: string,
  values?: unknown[],
): ReturnType<Db['executeSql']> {
  const transaction = await server.beginTransaction()
  try {
    await transaction.db.executeSql(SET_LEVEL)
    const result = await transaction.db.executeSql(text, values)
    await transaction.commit()
    return result
  } catch (error) {
    await transaction.rollback()
    throw error
  }
}
