import { AsyncLocalStorage } from 'node:async_hooks'
import {
  callerOf,
  combine,
  dispatcher as defaultDispatcher,
  HooklineError,
  type AnyEvent,
  type Remover,
} from '@hookline/core'
import {
  anInteger,
  anyString,
  check,
  checkOptions,
  isThenable,
  refuse,
  scopesOf,
} from '@hookline/internal'
import type { Db } from 'pg-boss'
import { connect, type Connection } from './database/connection.ts'
import * as jobs from './database/jobs.ts'
import { Lifecycle } from './lifecycle.ts'
import { listen } from './listen.ts'
import {
  checkQueueOptions,
  define,
  type Definition,
  type DurableOptions,
  type QueueOptions,
} from './options.ts'
import type { Queue } from './queue.ts'
import { jobRunner } from './run-job.ts'
import { writeJob } from './stored-job.ts'
import { loadTracing } from './tracing.ts'
import { inTransaction, type Scope } from './transactions.ts'

/**
 * Opens a queue for durable listeners, whose work survives a crash and can run on other machines.
 * It needs `pg-boss`, and for a folder `@electric-sql/pglite`, and makes its own tables.
 *
 * @example
 * ```ts
 * const queue = await createQueue({ database: process.env.DATABASE_URL ?? 'data/jobs' })
 * await queue.on('after:users.create', {
 *   name: 'welcome-mail',
 *   payload: (event) => ({ id: event.result.id }),
 *   run: ({ id }) => sendWelcome(id),
 * })
 * await queue.start()
 * ```
 */
export async function createQueue(options: QueueOptions): Promise<Queue> {
  checkQueueOptions(options)
  const { database, dispatcher = defaultDispatcher, schema = 'pgboss' } = options
  const report = (error: unknown): void => dispatcher.reportError(error)
  // Workers would else keep the transaction, request scope and span of whoever started them.
  const detached = AsyncLocalStorage.snapshot()
  const tracing = await loadTracing()
  const open = (): Promise<Connection> => connect(database, schema, report)
  const lifecycle = new Lifecycle(open, jobRunner(tracing, report), report)
  /** The source of the listener that has each name. */
  const sources = new Map<string, unknown>()

  async function enqueue(definition: Definition, event: AnyEvent): Promise<void> {
    const { name } = event
    const payload = definition.payload(event)
    // Unless it must be awaited, it is written out before other code can change it.
    const value = isThenable(payload) ? await payload : payload
    const job = { ...writeJob(definition.name, name, value), trace: tracing.parent() }
    const scope = scopes.current()
    await lifecycle.use('store a job', (connection) => {
      const store = (db: Db): Promise<void> => jobs.store(connection, definition, job, db)
      return scope ? scope.write(connection, store) : store(connection.db)
    })
  }

  async function on(names: string | readonly string[], given: DurableOptions): Promise<Remover> {
    const definition = define(given, callerOf(on))
    const { name } = definition
    const { signal } = definition.listening
    await lifecycle.use('add a listener', (connection) => jobs.prepare(connection, name))
    if (signal?.aborted) return combine()
    if (sources.has(name)) {
      throw new HooklineError(
        'DUPLICATE_LISTENER',
        `The durable listener at ${String(sources.get(name))} is already named "${name}". Choose another name, or give that one an array of events.`,
      )
    }
    const remove = listen(dispatcher, names, definition, (event) => enqueue(definition, event))
    sources.set(name, definition.listening.source)
    const release = combine(() => {
      signal?.removeEventListener('abort', release)
      sources.delete(name)
      lifecycle.remove(definition)
    })
    signal?.addEventListener('abort', release)
    const remover = combine(remove, release)
    try {
      await detached(() => lifecycle.add(definition))
    } catch (error) {
      remover()
      throw error
    }
    return remover
  }

  async function stop(): Promise<void> {
    if (scopes.current()?.isOpen) {
      refuse('stop() waits for workers that may need this transaction to end. Call it outside.')
    }
    await lifecycle.stop()
  }

  const queue: Queue = {
    on: on as Queue['on'],
    inTransaction: (transaction, work) => inTransaction(scopes, transaction, work),
    start: () => detached(() => lifecycle.start()),
    stop,
    [Symbol.asyncDispose]: stop,
    counts: () => lifecycle.use('count jobs', (it) => jobs.count(it, [...sources.keys()])),
    async failed(query = {}) {
      checkOptions('queue.failed', query, { name: anyString, limit: anInteger(1, 1000) })
      return lifecycle.use('list failed jobs', (it) => jobs.listFailed(it, query))
    },
    async retry(jobId) {
      check('The id of a job', jobId, anyString)
      return lifecycle.use('retry a job', (it) => jobs.retry(it, jobId))
    },
    async discard(jobId) {
      check('The id of a job', jobId, anyString)
      return lifecycle.use('discard a job', (it) => jobs.discard(it, jobId))
    },
  }
  const scopes = scopesOf<Scope>(queue, AsyncLocalStorage)

  await lifecycle.open()
  return queue
}
