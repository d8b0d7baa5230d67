import { PGlite } from '@electric-sql/pglite'
import { startPostgres } from '@hookline/test-tools'
import pg from 'pg'
import type { Database } from '../index.ts'

interface Session {
  query(text: string, values?: unknown[]): Promise<{ rows: unknown[] }>
}

export interface TestDatabase extends Session {
  database: Database
  /** Commits, or rolls back if `work` throws. */
  transaction<Result>(work: (transaction: Session) => Promise<Result>): Promise<Result>
  close(): Promise<void>
}

export async function openPglite(): Promise<TestDatabase & { pglite: PGlite }> {
  const pglite = await PGlite.create()
  return {
    pglite,
    database: pglite,
    query: (text, values) => pglite.query(text, values),
    transaction: (work) => pglite.transaction(work),
    close: () => pglite.close(),
  }
}

export async function openPostgres() {
  const server = await startPostgres()
  const pool = new pg.Pool({ connectionString: server.url }).on('error', () => {})
  const database: TestDatabase = {
    database: server.url,
    query: (text, values) => pool.query(text, values),
    async transaction(work) {
      const client = await pool.connect()
      try {
        await client.query('BEGIN')
        const result = await work(client)
        await client.query('COMMIT')
        return result
      } catch (error) {
        await client.query('ROLLBACK')
        throw error
      } finally {
        client.release()
      }
    },
    close: () => pool.end().then(() => server.stop()),
  }
  return { ...database, server, pool }
}
