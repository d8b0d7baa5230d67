import { resolve } from 'node:path'
import type { PGliteInterface } from '@electric-sql/pglite'
import { HooklineError } from '@hookline/core'
import type { Pool } from 'pg'
import type { ConstructorOptions, Db, PgBoss } from 'pg-boss'
import { attempt, codeOf, databaseError } from './failure.ts'
import { lockFolder } from './folder-lock.ts'
import { backgroundOn, foregroundOn } from './pglite.ts'
import { isBoss, isPglite, isUrl, type Database } from './shapes.ts'

/** A started pg-boss. Past this file, every kind of database looks the same. */
export interface Connection {
  boss: PgBoss
  /** Runs the statements that a caller waits for. */
  db: Db
  schema: string
  fromKysely: typeof import('pg-boss').fromKysely
  /** Closes what was opened for it, and nothing of the application's. */
  close(): Promise<void>
}

/** How often pg-boss looks for the jobs of dead workers. Its default is a minute. */
const SUPERVISE_SECONDS = 3

const UNIQUE_VIOLATION = '23505'

export async function connect(
  database: Database,
  schema: string,
  report: (error: unknown) => void,
): Promise<Connection> {
  const { PgBoss, fromKysely } = await load('pg-boss', () => import('pg-boss'))
  const undo: (() => unknown)[] = []
  const close = async (): Promise<void> => {
    try {
      await undo.pop()?.()
    } finally {
      if (undo.length > 0) await close()
    }
  }
  // An 'error' event that nobody hears ends the process.
  const hear = (emitter: Pick<NodeJS.EventEmitter, 'on' | 'off'>): void => {
    const listener = (error: unknown): void => report(databaseError('reach its jobs', error))
    emitter.on('error', listener)
    undo.push(() => emitter.off('error', listener))
  }
  const own = (options: ConstructorOptions): PgBoss => {
    const boss = new PgBoss({
      ...options,
      schema,
      schedule: false,
      superviseIntervalSeconds: SUPERVISE_SECONDS,
      monitorIntervalSeconds: SUPERVISE_SECONDS,
    })
    hear(boss)
    undo.push(() => boss.stop())
    return boss
  }

  async function open(given: unknown): Promise<{ boss: PgBoss; db?: Db }> {
    if (typeof given === 'string') {
      if (isUrl(given)) return { boss: own({ connectionString: given }) }
      const { PGlite } = await load('@electric-sql/pglite', () => import('@electric-sql/pglite'))
      undo.push(lockFolder(given))
      const pglite = await PGlite.create(resolve(given))
      undo.push(() => pglite.close())
      return open(pglite)
    }
    if (isPglite(given)) {
      const pglite = given as PGliteInterface
      const boss = own({ db: backgroundOn(pglite), backend: 'pglite' })
      return { boss, db: foregroundOn(pglite) }
    }
    hear(given as PgBoss | Pool)
    if (isBoss(given)) return { boss: given as PgBoss }
    const pool = given as Pool
    return { boss: own({ db: { executeSql: (text, values) => pool.query(text, values) } }) }
  }

  try {
    return await attempt('open its database', async () => {
      const { boss, db = boss.getDb() } = await open(database)
      await boss.start().catch((error: unknown) => {
        // Of two processes that make the schema at once, the second can fail. By now it is there.
        if (codeOf(error) !== UNIQUE_VIOLATION) throw error
        return boss.start()
      })
      return { boss, db, schema, fromKysely, close }
    })
  } catch (error) {
    await close().catch(report)
    throw error
  }
}

async function load<Module>(name: string, importIt: () => Promise<Module>): Promise<Module> {
  try {
    return await importIt()
  } catch (cause) {
    if (codeOf(cause) !== 'ERR_MODULE_NOT_FOUND') throw cause
    const message = `hookline/queue cannot load ${name}. Run: npm install ${name}`
    throw new HooklineError('MISSING_PACKAGE', message, { cause })
  }
}
