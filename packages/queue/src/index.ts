/**
 * Durable listeners, whose jobs are stored in PostgreSQL.
 *
 * @module
 */

export { createQueue } from './create-queue.ts'
export { lockFolder } from './database/folder-lock.ts'
export type { Database, OrmTransaction, Transaction } from './database/shapes.ts'
export type { DurableOptions, Job, QueueOptions } from './options.ts'
export type { FailedJob, FailedQuery, JobCounts, Queue } from './queue.ts'
