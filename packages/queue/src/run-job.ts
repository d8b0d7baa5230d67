import { HooklineError } from '@hookline/core'
import type { Job as Claim, JobResult } from 'pg-boss'
import { Attempt } from './attempt.ts'
import type { Definition } from './options.ts'
import { writeError } from './stored-error.ts'
import { readJob } from './stored-job.ts'
import type { Tracing } from './tracing.ts'

/** Makes one attempt. Its failure is its own, and not that of the batch. */
export type RunJob = (definition: Definition, claim: Claim<unknown>) => Promise<JobResult>

export function jobRunner(tracing: Tracing, report: (error: unknown) => void): RunJob {
  return async (definition, claim) => {
    const { id } = claim
    try {
      const { event, payload, trace } = readJob(claim.data)
      const job = new Attempt(claim, event)
      await tracing.inSpan(definition.name, job, trace, () =>
        runWithinLimit(definition, payload, job),
      )
      return { id, status: 'completed' }
    } catch (cause) {
      const output = writeError(cause)
      const message = `Attempt ${claim.retryCount + 1} at job ${id} of "${definition.name}" failed: ${output.message}`
      report(new HooklineError('JOB_FAILED', message, { cause }))
      return { id, status: 'failed', output }
    }
  }
}

async function runWithinLimit(
  { run, timeout }: Definition,
  payload: unknown,
  job: Attempt,
): Promise<void> {
  let timer: NodeJS.Timeout | undefined
  try {
    await new Promise((resolve, reject) => {
      timer = setTimeout(() => {
        const message = `The job ran for over ${timeout} ms. Raise "timeout", or do less in one job.`
        const error = new HooklineError('JOB_TIMEOUT', message)
        reject(error)
        job.abort(error)
      }, timeout)
      Promise.resolve(run(payload, job)).then(resolve, reject)
    })
  } finally {
    clearTimeout(timer)
    job.end()
  }
}
