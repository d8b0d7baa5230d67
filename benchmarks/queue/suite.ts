import { startPostgres } from '@hookline/test-tools'
import pg from 'pg'
import { check, median } from '../harness/measure.js'
import { runInProcess } from '../harness/process.ts'
import type { Figures, Options, Suite } from '../harness/suite.ts'
import { number, table } from '../harness/table.ts'
import { producer, sides, worker, type Settings } from './programs.ts'

/** `copies` multiplies the stored jobs, so that working them takes some seconds. */
const shapes = {
  default: { title: 'defaults', concurrency: 10, batch: 1, copies: 3 },
  batched: { title: '`concurrency: 200, batch: 100`', concurrency: 200, batch: 100, copies: 25 },
}

const rows = [
  { name: 'store', title: 'Storing, from ten callers', shape: shapes.default, workers: 0 },
  ...Object.entries(shapes).flatMap(([name, shape]) =>
    [1, 2, 4].map((workers) => ({
      name: `work/${name}/${workers}`,
      title: `${workers} worker${workers > 1 ? 's' : ''}, ${shape.title}`,
      shape,
      workers,
    })),
  ),
]

type Row = (typeof rows)[number]
type Side = keyof typeof sides

const COLUMNS = `name, data, policy, retry_limit, retry_delay, retry_backoff, retry_delay_max,
  expire_seconds, heartbeat_seconds, deletion_seconds, keep_until`

/** Jobs a second, for one side on empty tables. */
async function rate(url: string, row: Row, side: Side, jobs: number): Promise<number> {
  const { workers, shape } = row
  const name = `queue/${row.name}/${side}`
  const source = sides[side](shape satisfies Settings)
  const client = new pg.Client(url)
  await client.connect()
  try {
    await client.query('DROP SCHEMA IF EXISTS pgboss CASCADE; DROP TABLE IF EXISTS ready')
    const stored = await runInProcess(`${name}-producer`, producer(url, source, jobs))
    check((await client.query('SELECT FROM pgboss.job')).rowCount, jobs)
    if (workers === 0) return stored.rate ?? NaN

    await client.query(`CREATE TABLE ready ();
      INSERT INTO pgboss.job (${COLUMNS})
        SELECT ${COLUMNS} FROM pgboss.job, generate_series(2, ${shape.copies});
      ANALYZE; CHECKPOINT`)
    const results = await Promise.all(
      Array.from({ length: workers }, (_, index) =>
        runInProcess(`${name}-worker-${index}`, worker(url, source, workers)),
      ),
    )
    const sum = results.reduce((total, it) => total + (it.sum ?? NaN), 0)
    check(sum, (shape.copies * jobs * (jobs + 1)) / 2)
    const timed = await client.query<{ rate: string }>(
      'SELECT count(*) / extract(epoch FROM max(completed_on) - min(started_on)) AS rate FROM pgboss.job',
    )
    return Number(timed.rows[0]?.rate)
  } finally {
    await client.end()
  }
}

/** The sides take turns, since the speed of a disk drifts by more than they differ. */
async function compare(row: Row, { quick }: Options): Promise<Figures> {
  const jobs = (quick ? 500 : 2000) * (row.workers === 0 ? 4 : 1)
  const rates: Record<Side, number[]> = { hookline: [], 'pg-boss': [] }
  const order: Side[] = ['hookline', 'pg-boss']
  const server = await startPostgres()
  try {
    for (let round = 0; round < (quick ? 1 : 3); round++, order.reverse()) {
      for (const side of order) rates[side].push(await rate(server.url, row, side, jobs))
    }
  } finally {
    await server.stop()
  }
  const [hookline, bare] = [median(rates.hookline), median(rates['pg-boss'])]
  return { hookline, bare, ratio: hookline / bare }
}

export const queue: Suite = {
  name: 'queue',
  title: 'Durable listeners',

  cells: (options) => rows.map((row) => ({ name: row.name, run: () => compare(row, options) })),

  report(figure) {
    const least = Math.min(...rows.map(({ name }) => figure(name, 'ratio')))
    return {
      markdown: [
        'Jobs a second through one PostgreSQL on the same machine, with `fsync` on. A job does ' +
          'nothing, so these are the limits of the [queue](../docs/durable-listeners.md) itself. Each worker is a ' +
          'process, and all of them share the cores with the server.',
        table(
          ['Work', 'Hookline', 'Bare pg-boss', 'Ratio'],
          rows.map(({ name, title }) => [
            title,
            ...['hookline', 'bare', 'ratio'].map((key) => figure(name, key)),
          ]),
        ),
        'Bare pg-boss has the same workers, batches, heartbeats and retry settings, and also fetches ' +
          'again without waiting for a poll. The sides take turns, and each figure is a median.',
      ].join('\n\n'),
      targets: [
        {
          what: 'Durable jobs a second against bare pg-boss, worst case',
          goal: 'at least 0.9',
          // A target is an upper limit.
          value: -least,
          limit: -0.9,
          shown: number(least),
        },
      ],
    }
  },
}
