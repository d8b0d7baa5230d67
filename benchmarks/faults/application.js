/** What the producer and the workers of the fault run share. */
import { setTimeout } from 'node:timers/promises'
import { EventDispatcher } from 'hookline'
import { createQueue } from 'hookline/queue'
import pg from 'pg'

/** Longer than a worker may go without a heartbeat. */
const LONG_JOB_SECONDS = 15

/**
 * @param {string} url
 * @param {object} [options]
 * @param {boolean} [options.sharesPool] The queue is given the pool that its jobs use, which has one
 *   connection. The job of the first call fills it for a long time.
 * @param {() => void} [options.onRun] Hears of each attempt.
 */
export async function createApplication(url, { sharesPool, onRun } = {}) {
  // The faults cause errors by the hundred. The tables tell whether any did harm.
  const dispatcher = new EventDispatcher({ onError() {} })
  const pool = new pg.Pool({ connectionString: url, max: sharesPool ? 1 : 10 })
  pool.on('error', () => {}).on('connect', (client) => client.on('error', () => {}))
  const create = dispatcher.hook('users.create', async (/** @type {number} */ id) => id)

  const queue = await createQueue({ dispatcher, database: sharesPool ? pool : url })
  await queue.on('after:users.create', {
    name: 'record',
    payload: (event) => event.result,
    async run(id, job) {
      onRun?.()
      if (sharesPool && id === 1) await pool.query('SELECT pg_sleep($1)', [LONG_JOB_SECONDS])
      // A kill may come before the effect, or between it and the end of the job.
      await setTimeout(Math.random() * 20)
      await pool.query('INSERT INTO runs VALUES ($1, $2)', [id, job.id])
      await setTimeout(Math.random() * 20)
    },
  })
  return { queue, pool, create }
}
