import type { Job as Claim, JobResult } from 'pg-boss'
import type { Connection } from './database/connection.ts'
import { databaseError } from './database/failure.ts'
import { queueOf, sweep, vacuum } from './database/jobs.ts'
import type { Definition } from './options.ts'
import type { RunJob } from './run-job.ts'

type Report = (error: unknown) => void

/** Ends some work, and resolves when what was under way has finished. */
export type Drain = () => Promise<void>

const POLL_MS = 500
const SWEEP_MS = 60_000

/**
 * Runs a listener's jobs on several pg-boss workers, so that a slow job holds up only its own.
 *
 * Left alone, each would poll, and pause after every fetch of one job. So they sleep until woken:
 * one at each poll, and by a worker that has found jobs, itself and one more. An idle listener
 * costs one query a poll at any concurrency, and a backlog never waits for one.
 */
export async function work(
  { boss }: Connection,
  definition: Definition,
  runJob: RunJob,
): Promise<Drain> {
  const queue = queueOf(definition.name)
  const idle = new Set<string>()
  const wakeNext = (): void => {
    const [id] = idle
    if (!id) return
    idle.delete(id)
    idle.add(id)
    boss.notifyWorker(id)
  }

  async function addWorker(): Promise<string> {
    const options = {
      batchSize: definition.batch,
      perJobResults: true,
      pollingIntervalSeconds: 3600,
      heartbeatRefreshSeconds: 2,
    } as const
    const added: Promise<string> = boss.work(queue, options, handle)
    async function handle(claims: Claim<unknown>[]): Promise<JobResult[]> {
      const id = await added
      idle.delete(id)
      if (claims.length === definition.batch) wakeNext()
      try {
        return await Promise.all(claims.map((claim) => runJob(definition, claim)))
      } finally {
        idle.add(id)
        boss.notifyWorker(id)
      }
    }
    idle.add(await added)
    return added
  }

  const length = definition.concurrency / definition.batch
  const ids = await Promise.all(Array.from({ length }, addWorker))
  const poll = setInterval(wakeNext, POLL_MS)
  return async () => {
    clearInterval(poll)
    await Promise.all(ids.map((id) => boss.offWork(queue, { id, wait: true })))
  }
}

/** Deletes old completed jobs, now and every minute. */
export function keepSweeping(connection: Connection, report: Report): Drain {
  let isStopped = false
  let timer: NodeJS.Timeout | undefined
  async function pass(): Promise<void> {
    let hasMore = false
    try {
      hasMore = await sweep(connection)
      if (!hasMore) await vacuum(connection)
    } catch (error) {
      report(databaseError('delete completed jobs', error))
    }
    if (!isStopped) timer = setTimeout(() => void (passing = pass()), hasMore ? 0 : SWEEP_MS)
  }
  let passing = pass()
  return () => {
    isStopped = true
    clearTimeout(timer)
    return passing
  }
}
