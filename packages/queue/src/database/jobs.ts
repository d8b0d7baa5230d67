// How jobs lie in pg-boss: a queue for each listener. The SQL here is what its API lacks: exact
// counts, a listing by state, and a retention that tells completed jobs from failed ones.
import { refuse } from '@hookline/internal'
import type { Db, SendOptions } from 'pg-boss'
import type { Definition } from '../options.ts'
import type { FailedJob, FailedQuery, JobCounts } from '../queue.ts'
import { readError } from '../stored-error.ts'
import { peek, type StoredJob } from '../stored-job.ts'
import type { Connection } from './connection.ts'
import { codeOf } from './failure.ts'

const PREFIX = 'hookline/'
const UNDEFINED_TABLE = '42P01'
const SWEEP_ROWS = 5000

/** pg-boss writes names into its SQL, and so admits only letters, digits and `_ . - /`. */
export const queueOf = (listener: string): string =>
  PREFIX +
  listener.replace(/[^\w.-]/g, (it) => `/${it.charCodeAt(0).toString(16).padStart(4, '0')}`)

const listenerOf = (queue: string): string =>
  queue
    .slice(PREFIX.length)
    .replace(/\/(.{4})/g, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)))

const ours = (schema: string): string =>
  `name IN (SELECT name FROM "${schema}".queue WHERE name LIKE '${PREFIX}%')`

export async function prepare({ boss, db, schema }: Connection, listener: string): Promise<void> {
  // Inside a transaction on PGlite this fails, where createQueue() would wait for ever.
  await db.executeSql('SELECT 1')
  const name = queueOf(listener)
  await boss.createQueue(name)

  // A PgBoss does not tell its schema, and the listings must not read another.
  const found = await db.executeSql(`SELECT 1 FROM "${schema}".queue WHERE name = $1`, [name]).then(
    ({ rows }) => rows.length > 0,
    (error: unknown) =>
      codeOf(error) === UNDEFINED_TABLE ? false : Promise.reject(error as Error),
  )
  if (!found) refuse(`Your PgBoss does not use the schema "${schema}". Set "schema" to its own.`)
}

export async function store(
  { boss }: Connection,
  { name, retries, timeout }: Definition,
  job: StoredJob,
  db: Db,
): Promise<void> {
  await boss.send(queueOf(name), job, {
    db,
    retryLimit: retries,
    retryDelay: 1,
    retryBackoff: true,
    retryDelayMax: 3600,
    // The worker keeps the time limit, job by job. This would fail a whole batch.
    expireInSeconds: Math.ceil(timeout / 1000) + 30,
    heartbeatSeconds: 10,
    // By default a waiting job is deleted after two weeks, and a failed one after one.
    retentionSeconds: 2 ** 31 - 1,
    deleteAfterSeconds: 0,
  } satisfies SendOptions)
}

/** Listeners in `known` are listed even if they have no jobs. */
export async function count({ db, schema }: Connection, known: string[]): Promise<JobCounts[]> {
  const { rows } = await db.executeSql(
    `SELECT name,
       count(*) FILTER (WHERE state < 'active')::int AS waiting,
       count(*) FILTER (WHERE state = 'active')::int AS running,
       count(*) FILTER (WHERE state = 'failed')::int AS failed,
       count(*) FILTER (WHERE state = 'completed')::int AS completed
     FROM "${schema}".job WHERE ${ours(schema)} GROUP BY name`,
  )
  const found = new Map((rows as JobCounts[]).map((row) => [listenerOf(row.name), row]))
  const none = { waiting: 0, running: 0, failed: 0, completed: 0 }
  return [...new Set([...known, ...found.keys()])]
    .sort()
    .map((name) => ({ ...(found.get(name) ?? none), name }))
}

type FailedRow = Record<'id' | 'name' | 'data' | 'output' | 'attempts' | 'at', string>

export async function listFailed(
  { db, schema }: Connection,
  { name, limit = 100 }: FailedQuery,
): Promise<FailedJob[]> {
  // As text, since an application's pool may parse types in its own way.
  const { rows } = await db.executeSql(
    `SELECT id::text, name, coalesce(data, '{}')::text AS data,
       coalesce(output, '{}')::text AS output, (retry_count + 1)::text AS attempts,
       (extract(epoch FROM completed_on) * 1000)::text AS at
     FROM "${schema}".job
     WHERE ${ours(schema)} AND state = 'failed' AND ($1::text IS NULL OR name = $1)
     ORDER BY completed_on DESC, id LIMIT $2`,
    [name === undefined ? null : queueOf(name), limit],
  )
  return (rows as FailedRow[]).map((row) => ({
    id: row.id,
    name: listenerOf(row.name),
    ...peek(JSON.parse(row.data)),
    attempts: Number(row.attempts),
    failedAt: new Date(Number(row.at)),
    error: readError(JSON.parse(row.output)),
  }))
}

const isId = (id: string): boolean => /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(id)
const failedJob = (schema: string): string =>
  `"${schema}".job WHERE ${ours(schema)} AND id = $1 AND state = 'failed'`

export async function retry({ boss, db, schema }: Connection, id: string): Promise<boolean> {
  if (!isId(id)) return false
  const { rows } = await db.executeSql(`SELECT name FROM ${failedJob(schema)}`, [id])
  const [job] = rows as { name: string }[]
  if (!job) return false
  const { affected } = (await boss.retry(job.name, id, { db })) as { affected?: number }
  return affected === 1
}

export async function discard({ db, schema }: Connection, id: string): Promise<boolean> {
  if (!isId(id)) return false
  const { rows } = await db.executeSql(`DELETE FROM ${failedJob(schema)} RETURNING 1`, [id])
  return rows.length > 0
}

/** Deletes some jobs that were completed over an hour ago, and tells whether more may be left. */
export async function sweep({ boss, schema }: Connection): Promise<boolean> {
  const { rows } = await boss.getDb().executeSql(
    `DELETE FROM "${schema}".job WHERE (name, id) IN (
       SELECT name, id FROM "${schema}".job
       WHERE ${ours(schema)} AND state = 'completed' AND completed_on < now() - interval '1 hour'
       LIMIT ${SWEEP_ROWS} FOR UPDATE SKIP LOCKED
     ) RETURNING 1`,
  )
  return rows.length === SWEEP_ROWS
}

/** Frees the space of old rows on PGlite, which has no autovacuum. A server is left to its own. */
export async function vacuum({ boss, schema }: Connection): Promise<void> {
  const db = boss.getDb()
  // The times differ inside a transaction that a bare BEGIN has opened, which VACUUM would abort.
  const { rows } = await db.executeSql(
    `SELECT oid::regclass::text AS name FROM pg_class
     WHERE relnamespace = '"${schema}"'::regnamespace AND relkind = 'r'
       AND relname IN ('job_common', 'job', 'queue', 'instance', 'version')
       AND version() ~* 'emscripten|wasm' AND now() = statement_timestamp()`,
  )
  const tables = (rows as { name: string }[]).map(({ name }) => name)
  if (tables.length > 0) await db.executeSql(`VACUUM ${tables.join(', ')}`)
}
