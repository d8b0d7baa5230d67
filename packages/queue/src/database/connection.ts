import { resolve } from 'node:path'
import type { PGliteInterface } from '@electric-sql/pglite'
import { isPglite } from '@hookline/internal'
import type { Pool } from 'pg'
import type { ConstructorOptions, Db, PgBoss } from 'pg-boss'
import { attempt, codeOf, databaseError } from './failure.ts'
import { lockFolder } from './folder-lock.ts'
import { readCommitted, type Server } from './isolation.ts'
import { loadPgBoss, loadPglite } from './packages.ts'
import { backgroundOn, foregroundOn } from './pglite.ts'
import { isBoss, isUrl, type Database } from './shapes.ts'
import { isFull, serverOn, spareOf } from './shared-pool.ts'

/** A started pg-boss. Past this file, every kind of database looks the same. */
export interface Connection {
  boss: PgBoss
  /** Runs the statements that a caller waits for. */
  db: Db
  /** It may be a reserved word, so SQL must quote it. */
  schema: string
  /** Closes what was opened for it, and nothing of the application's. */
  close(): Promise<void>
}

/** How often pg-boss looks for the jobs of dead workers. Its default is a minute. */
const SUPERVISE_SECONDS = 3

const UNIQUE_VIOLATION = '23505'
const INSUFFICIENT_PRIVILEGE = '42501'
const SYNTAX_ERROR = '42601'
const NO_SUCH_SCHEMA = '3F000'

export async function connect(
  database: Database,
  schema: string,
  report: (error: unknown) => void,
): Promise<Connection> {
  const { PgBoss } = await loadPgBoss()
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
  const own = (options: ConstructorOptions): Promise<PgBoss> =>
    startAdapting(schema, (adapted) => {
      const boss = new PgBoss({
        ...options,
        ...adapted,
        schedule: false,
        superviseIntervalSeconds: SUPERVISE_SECONDS,
        monitorIntervalSeconds: SUPERVISE_SECONDS,
      })
      if (!options.db) keepReadCommitted(boss.getDb() as Server)
      hear(boss)
      undo.push(() => boss.stop())
      return boss
    })

  async function openPool(pool: Pool): Promise<{ boss: PgBoss; db: Db }> {
    const spare = spareOf(pool)
    if (spare) {
      hear(spare)
      undo.push(() => spare.end())
    }
    const forWorkers = serverOn(() => (spare && isFull(pool) ? spare : pool))
    const boss = await own({ db: { executeSql: readCommitted(forWorkers) } })
    return { boss, db: { executeSql: readCommitted(serverOn(() => pool)) } }
  }

  async function open(given: unknown): Promise<{ boss: PgBoss; db?: Db }> {
    if (typeof given === 'string') {
      if (isUrl(given)) return { boss: await own({ connectionString: given }) }
      const { PGlite } = await loadPglite()
      undo.push(lockFolder(given))
      const pglite = await PGlite.create(resolve(given))
      undo.push(() => pglite.close())
      return open(pglite)
    }
    if (isPglite(given)) {
      const pglite = given as PGliteInterface
      const boss = await own({ db: backgroundOn(pglite), backend: 'pglite' })
      return { boss, db: foregroundOn(pglite) }
    }
    hear(given as PgBoss | Pool)
    return isBoss(given) ? { boss: await start(given as PgBoss) } : openPool(given as Pool)
  }

  try {
    return await attempt('open its database', async () => {
      const { boss, db = boss.getDb() } = await open(database)
      return { boss, db, schema, close }
    })
  } catch (error) {
    await close().catch(report)
    throw error
  }
}

/** pg-boss takes no hook for the statements of the pool that it makes, so the method is replaced. */
function keepReadCommitted(db: Server): void {
  db.executeSql = readCommitted({
    executeSql: db.executeSql.bind(db),
    beginTransaction: db.beginTransaction.bind(db),
  })
}

const start = (boss: PgBoss): Promise<PgBoss> =>
  boss.start().catch((error: unknown) => {
    // Of two processes that make the schema at once, the second can fail. By now it is there.
    if (codeOf(error) !== UNIQUE_VIOLATION) throw error
    return boss.start()
  })

/** Starts a PgBoss, and another with other options where the database's refusal calls for them. */
async function startAdapting(
  schema: string,
  create: (options: ConstructorOptions) => PgBoss,
  options: ConstructorOptions = { schema },
): Promise<PgBoss> {
  try {
    return await start(create(options))
  } catch (error) {
    // The name is a reserved word, such as `user`.
    if (codeOf(error) === SYNTAX_ERROR && options.schema === schema)
      return startAdapting(schema, create, { ...options, schema: `"${schema}"` })
    if (codeOf(error) !== INSUFFICIENT_PRIVILEGE || options.createSchema === false) throw error
    // CREATE SCHEMA IF NOT EXISTS needs the right to create one, even where it exists.
    return startAdapting(schema, create, { ...options, createSchema: false }).catch(
      (second: unknown) => {
        throw codeOf(second) === NO_SUCH_SCHEMA ? error : second
      },
    )
  }
}
