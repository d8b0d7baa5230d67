import { setTimeout } from 'node:timers/promises'
import { startPostgres } from '@hookline/test-tools'
import pg from 'pg'
import { createApplication } from './application.js'
import { Workers } from './workers.ts'

export interface Plan {
  /** Each is a transaction, and every tenth rolls back. */
  calls: number
  /** How often one of the three workers is killed. */
  kills: number
  /** Each worker's queue shares a pool with its jobs, which fill it. */
  sharesPool?: boolean
  /** The database's default isolation is serializable. */
  isSerializable?: boolean
}

export interface Outcome {
  committed: number
  /** Calls that failed in the outage, and were made again. */
  repeated: number
  /** Committed calls whose job never ran. */
  lost: number
  /** Rolled-back calls whose job ran. */
  phantoms: number
  /** Runs beyond the first of a job. */
  duplicates: number
  /** Calls that ran under more than one job id. */
  changedIds: number
  /** Jobs that were failed, waiting or running at the end. */
  unfinished: number
  /** Workers that ended without being killed. */
  crashes: number
}

type Application = Awaited<ReturnType<typeof createApplication>>

const CALLERS = 8
/** For an outage to end, and for the last jobs to finish. */
const PATIENCE_MS = 90_000

const TALLY = `SELECT
  (SELECT count(*) FROM calls)::int AS committed,
  (SELECT count(*) FROM (SELECT id FROM calls EXCEPT SELECT id FROM runs) t)::int AS lost,
  (SELECT count(*) FROM (SELECT id FROM runs EXCEPT SELECT id FROM calls) t)::int AS phantoms,
  (SELECT count(*) - count(DISTINCT id) FROM runs)::int AS duplicates,
  (SELECT count(DISTINCT job) - count(DISTINCT id) FROM runs)::int AS "changedIds"`

/** Makes calls while workers are killed and the database restarts, and counts what became of them. */
export async function runFaults(plan: Plan): Promise<Outcome> {
  const { calls, kills, sharesPool = false, isSerializable = false } = plan
  const server = await startPostgres()
  const workers = new Workers(server.url, sharesPool)
  let app: Application | undefined
  try {
    if (isSerializable) await makeSerializable(server.url)
    app = await createApplication(server.url)
    await app.pool.query(
      'CREATE TABLE calls (id int PRIMARY KEY); CREATE TABLE runs (id int, job uuid)',
    )
    await Promise.all([workers.add(), workers.add(), workers.add()])

    const faults = [
      () => server.restart(() => setTimeout(1000)),
      ...Array.from({ length: kills }, () => () => workers.killOne()),
    ]
    const repeated = await produce(app, calls, faults)
    const unfinished = await drain(app)
    const { rows } = await app.pool.query<Outcome>(TALLY)
    return { ...(rows[0] as Outcome), repeated, unfinished, crashes: workers.crashes }
  } finally {
    workers.killAll()
    await Promise.all([app?.queue.stop(), app?.pool.end()])
    await server.stop()
  }
}

async function makeSerializable(url: string): Promise<void> {
  const client = new pg.Client(url)
  await client.connect()
  await client.query('ALTER DATABASE postgres SET default_transaction_isolation = serializable')
  await client.end()
}

/** Sets off each fault at a random call. Returns how many calls had to be made again. */
async function produce(
  app: Application,
  calls: number,
  faults: (() => Promise<void>)[],
): Promise<number> {
  const due = faults.map((fault) => ({ fault, at: Math.ceil(calls * (0.1 + Math.random() * 0.7)) }))
  const repeated = new Set<number>()
  // In turn, since a worker cannot start while the database is down.
  let faulting = Promise.resolve()
  let last = 0

  async function caller(): Promise<void> {
    for (let id; (id = ++last) <= calls;) {
      const now = due.filter(({ at }) => at === id)
      // This caller waits for its fault, while the others go on into it.
      for (const { fault } of now) faulting = faulting.then(fault)
      if (now.length > 0) await faulting
      for (const deadline = Date.now() + PATIENCE_MS; ; await setTimeout(100)) {
        try {
          await call(app, id)
          break
        } catch (error) {
          if (Date.now() > deadline) throw error
          repeated.add(id)
        }
      }
    }
  }
  await Promise.all(Array.from({ length: CALLERS }, caller))
  return repeated.size
}

async function call({ pool, queue, create }: Application, id: number): Promise<void> {
  const client = await pool.connect()
  try {
    await client.query('BEGIN')
    // The row is there if an earlier COMMIT went through and only its answer was lost.
    const added = await client.query('INSERT INTO calls VALUES ($1) ON CONFLICT DO NOTHING', [id])
    if (added.rowCount) await queue.inTransaction(client, () => create(id))
    await client.query(id % 10 === 0 ? 'ROLLBACK' : 'COMMIT')
    client.release()
  } catch (error) {
    client.release(true)
    throw error
  }
}

/** Waits for the last job, and returns how many did not complete. */
async function drain({ queue }: Application): Promise<number> {
  for (const deadline = Date.now() + PATIENCE_MS; ; await setTimeout(250)) {
    const [{ waiting = 0, running = 0, failed = 0 } = {}] = await queue.counts()
    if (waiting + running === 0 || Date.now() > deadline) return waiting + running + failed
  }
}
