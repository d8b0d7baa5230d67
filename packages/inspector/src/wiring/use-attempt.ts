import { useState } from 'preact/hooks'

interface Attempts {
  /** Starts a job, unless one is under way. */
  attempt: (job: () => Promise<void>) => void
  isBusy: boolean
  /** Why the last job failed. */
  failure: Error | undefined
}

/** Runs a dialog's writes, one at a time. */
export function useAttempt(): Attempts {
  const [isBusy, setBusy] = useState(false)
  const [failure, setFailure] = useState<Error>()

  function attempt(job: () => Promise<void>): void {
    if (isBusy) return
    setBusy(true)
    setFailure(undefined)
    void job()
      .catch(setFailure)
      .finally(() => setBusy(false))
  }
  return { attempt, isBusy, failure }
}
