import { HooklineError } from '@hookline/core'
import { installedVersion, requirePeer } from '@hookline/internal'
import type { Client, ClientConfig, Pool, QueryConfig } from 'pg'
import type { DatabasePluginsOptions } from '../types/plugins.ts'

/** A database that stops answering must not hold up later saves for ever. */
const TIMEOUT_MS = 10_000
/** Where the default isolation is stricter than read committed, PostgreSQL asks for another try. */
const SERIALIZATION_FAILURE = '40001'

/** A pool, which is the application's or was opened for a URL. */
export interface Connection {
  /** Select only text: the application's pool may parse other types in its own way. */
  query<Row extends object>(text: string, values?: unknown[]): Promise<Row[]>
  /** A client outside the pool, so that holding it starves no query and delays no `pool.end()`. */
  newClient(): Client
  /** Closes what was opened for it, and nothing of the application's. */
  close(): Promise<void>
}

/** How a pool makes its clients. */
type OpenPool = Pool & { Client: new (options: ClientConfig) => Client }

export const isPool = (value: unknown): boolean =>
  ['query', 'connect', 'Client'].every((it) => typeof Reflect.get(Object(value), it) === 'function')

export const timed = (text: string, values?: unknown[]): QueryConfig =>
  ({ text, values, query_timeout: TIMEOUT_MS }) as QueryConfig

/** A query's own limit starts once it has a connection, and a pool may wait for one without end. */
function inTime<Result>(work: Promise<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void => reject(new Error(`no answer in ${TIMEOUT_MS / 1000} seconds`))
    const timer = setTimeout(giveUp, TIMEOUT_MS)
    void work.then(resolve, reject).finally(() => clearTimeout(timer))
  })
}

export async function connect(database: DatabasePluginsOptions['database']): Promise<Connection> {
  // Earlier releases ignore the time limit of a query.
  requirePeer('hookline/plugins', 'pg', '8.13.0', installedVersion('pg', import.meta.url))
  const pool = (typeof database === 'string' ? await openPool(database) : database) as OpenPool
  // An 'error' event that nobody hears ends the process. The next query tells of an outage.
  const ignore = (): void => {}
  pool.on('error', ignore)

  async function query<Row>(text: string, values?: unknown[], retries = 10): Promise<Row[]> {
    try {
      return (await inTime(pool.query(timed(text, values)))).rows as Row[]
    } catch (error) {
      const mayRetry = (error as NodeJS.ErrnoException).code === SERIALIZATION_FAILURE
      if (mayRetry && retries > 0) return query(text, values, retries - 1)
      throw error
    }
  }

  return {
    query,
    newClient: () => new pool.Client(pool.options),
    async close() {
      if (pool === database) pool.off('error', ignore)
      else await pool.end()
    },
  }
}

async function openPool(connectionString: string): Promise<Pool> {
  const { default: pg } = await import('pg').catch((cause: NodeJS.ErrnoException) => {
    if (!cause.code?.endsWith('MODULE_NOT_FOUND')) throw cause
    const message = 'hookline/plugins cannot load pg, which "database" needs. Run: npm install pg'
    throw new HooklineError('MISSING_PACKAGE', message, { cause })
  })
  return new pg.Pool({
    connectionString,
    max: 2,
    connectionTimeoutMillis: TIMEOUT_MS,
    allowExitOnIdle: true,
  })
}
