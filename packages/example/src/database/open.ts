import { join } from 'node:path'
import { PGlite } from '@electric-sql/pglite'
import { HooklineError, type EventDispatcher } from 'hookline'
import { createQueue, lockFolder } from 'hookline/queue'
import { CamelCasePlugin, Kysely, PostgresDialect } from 'kysely'
import pg from 'pg'
import type { Config } from '../config.ts'
import { StartupError, systemCode } from '../errors.ts'
import { Database } from './database.ts'
import { migrate } from './migrations.ts'
import { pgliteDialect } from './pglite-dialect.ts'
import type { Tables } from './tables.ts'

/** Opens the server at `databaseUrl`, or else the embedded database, and brings it up to date. */
export async function openDatabase(
  { databaseUrl, dataDir }: Config,
  dispatcher: EventDispatcher,
): Promise<Database> {
  const database = await (databaseUrl ? openServer(databaseUrl) : openEmbedded(dataDir))
  const dialect =
    database instanceof PGlite ? pgliteDialect(database) : new PostgresDialect({ pool: database })
  const kysely = new Kysely<Tables>({ dialect, plugins: [new CamelCasePlugin()] })
  try {
    await migrate(kysely)
    // The jobs lie beside the rows, so that one transaction can hold both.
    return new Database(kysely, await createQueue({ dispatcher, database }), dispatcher)
  } catch (error) {
    await kysely.destroy()
    throw error
  }
}

function openEmbedded(folder: string): Promise<PGlite> {
  try {
    lockFolder(folder)
  } catch (error) {
    if (!(error instanceof HooklineError)) throw error
    throw new StartupError(`${error.message} DATA_DIR sets the folder.`)
  }
  return PGlite.create(join(folder, 'postgres'))
}

async function openServer(connectionString: string): Promise<pg.Pool> {
  const pool = new pg.Pool({ connectionString, connectionTimeoutMillis: 10_000 })
  // An 'error' event that nobody hears ends the process. The client's listener covers idle and
  // busy connections alike; the pool only repeats it, and replaces the connection.
  pool.on('error', () => {})
  pool.on('connect', (client) => {
    client.on('error', (error) => console.error(`Lost a database connection: ${error.message}`))
  })

  try {
    await pool.query('select 1')
  } catch (error) {
    await pool.end()
    // When every address of a host refuses, Node's error has a code and no message.
    const reason = (error instanceof Error && error.message) || String(systemCode(error))
    throw new StartupError(
      `Cannot connect to DATABASE_URL: ${reason}. Correct it, or unset it to use the embedded database.`,
    )
  }
  return pool
}
