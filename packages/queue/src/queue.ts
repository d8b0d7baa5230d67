import type { CheckedName, EventName, EventOf, Remover } from '@hookline/core'
import type { OrmTransaction, Transaction } from './database/shapes.ts'
import type { DurableOptions } from './options.ts'

/** Durable listeners and their jobs. {@link createQueue} makes one. */
export interface Queue {
  /**
   * Adds a listener that stores a job for each `after:`, `error:` or custom event. The call
   * returns once the job is stored, and a process that has called {@link start} runs it.
   *
   * @returns A function that removes the listener. Its jobs stay.
   *
   * @example
   * ```ts
   * await queue.on('after:users.create', {
   *   name: 'welcome-mail',
   *   payload: (event) => ({ id: event.result.id }),
   *   run: ({ id }, job) => sendWelcome(id, { idempotencyKey: job.id }),
   * })
   * ```
   */
  on<const Name extends EventName, Payload>(
    name: CheckedName<Name> | readonly CheckedName<Name>[],
    options: DurableOptions<NoInfer<EventOf<Name>>, Payload>,
  ): Promise<Remover>

  /**
   * Stores the jobs of `work`, and of all that it awaits, in `transaction`: they exist exactly if
   * it commits. Beginning and ending the transaction is left to you. It rejects if a job that could not
   * be stored has left the transaction unable to commit.
   *
   * @example
   * ```ts
   * await db.transaction().execute((trx) => queue.inTransaction(trx, () => users.create(input)))
   * ```
   */
  inTransaction<Result>(
    transaction: Transaction | OrmTransaction,
    work: () => Result,
  ): Promise<Awaited<Result>>

  /** Makes this process run the jobs of its listeners, those added later too. */
  start(): Promise<void>
  /**
   * Lets running jobs finish, then closes what the queue opened. Until the next {@link start}, a
   * call that would store a job fails.
   */
  stop(): Promise<void>
  /** The same as {@link stop}. */
  [Symbol.asyncDispose](): Promise<void>

  /** The jobs of each listener, whichever process stored them, in the order of the names. */
  counts(): Promise<JobCounts[]>
  /** The jobs whose last attempt has failed, the latest first. */
  failed(query?: FailedQuery): Promise<FailedJob[]>
  /** Gives a failed job one more attempt, under the same id. `false`: no failed job has this id. */
  retry(jobId: string): Promise<boolean>
  /** Deletes a failed job for good. `false`: no failed job has this id. */
  discard(jobId: string): Promise<boolean>
}

/** How many jobs one listener has in each state. */
export interface JobCounts {
  /** The listener's name. */
  name: string
  /** Stored, or due for another attempt. */
  waiting: number
  /** Claimed by a worker. */
  running: number
  /** Out of attempts. */
  failed: number
  /** Done, and not yet deleted, which a worker does after an hour. */
  completed: number
}

/** Narrows {@link Queue.failed}. */
export interface FailedQuery {
  /** Only the jobs of this listener. */
  name?: string
  /** How many to list, up to 1,000. Default: 100. */
  limit?: number
}

/** A job whose last attempt has failed. */
export interface FailedJob {
  /** What {@link Queue.retry} and {@link Queue.discard} take. */
  id: string
  /** The listener's name. */
  name: string
  /** The event that stored it. */
  event: string
  /** What `run` got, or `undefined` if this release cannot read it. */
  payload: unknown
  /** How often it was tried. */
  attempts: number
  /** When the last attempt failed. */
  failedAt: Date
  /** Why the last attempt failed. */
  error: { name: string; message: string; code?: string; stack?: string }
}

declare global {
  // Spares users the `esnext.disposable` lib.
  interface SymbolConstructor {
    readonly asyncDispose: unique symbol
  }
}
