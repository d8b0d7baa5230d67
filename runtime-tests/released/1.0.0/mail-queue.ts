/** Welcome mails as durable jobs, stored by the transaction that creates the user. */
import assert from 'node:assert/strict'
import { mkdtempSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { PGlite } from '@electric-sql/pglite'
import { EventDispatcher, Hookable, type EventOf } from 'hookline'
import { createDebugHandler } from 'hookline/debug'
import { createQueue, lockFolder } from 'hookline/queue'
import type {
  Database,
  DurableOptions,
  FailedJob,
  FailedQuery,
  Job,
  JobCounts,
  Queue,
  QueueOptions,
  Transaction,
} from 'hookline/queue'
import { fails, has } from './assertions.js'

const reported: unknown[] = []
const dispatcher = new EventDispatcher({ onError: (error) => reported.push(error) })

@Hookable('users', { dispatcher })
class Users {
  async create(email: string) {
    return { email, joined: new Date(0) }
  }
  count() {
    return 0
  }
}

declare module 'hookline' {
  interface Services {
    users: Users
  }
}

const folder = mkdtempSync('jobs-')
{
  using _lock = lockFolder(folder)
  await fails('FOLDER_IN_USE', () => createQueue({ database: folder, dispatcher }))
}

const pglite = new PGlite()
const database: Database = pglite
const options: QueueOptions = { database, dispatcher, schema: 'mail' }
const queue: Queue = await createQueue(options)
const users = new Users()

const sent: [unknown, Job][] = []
const welcome: DurableOptions<EventOf<'after:users.create'>, { to: string; at: Date }> = {
  name: 'welcome',
  payload: ({ result }) => ({ to: result.email, at: result.joined }),
  run: (mail, job) => sent.push([mail, job]),
  when: ({ result }) => result.email !== 'robot',
  retries: 2,
  timeout: 60_000,
  concurrency: 4,
  batch: 2,
  priority: 1,
  guard: true,
  skipSync: true,
}
await queue.on('after:users.create', welcome)
let bouncing = true
await queue.on('invoice.due', {
  name: 'invoice',
  retries: 0,
  payload: async ({ payload }) => payload,
  run() {
    if (bouncing) throw Object.assign(new Error('Bounced'), { code: 'BOUNCE' })
  },
})
has(dispatcher.getListeners('after:users.create'), [{ name: 'welcome', priority: 1, guard: true }])
await fails('DUPLICATE_LISTENER', () => queue.on('after:users.create', welcome))
await fails('ASYNC_LISTENER', () =>
  queue.on('after:users.count', { name: 'count', payload: () => 1, run() {} }),
)
await fails('INVALID_ARGUMENT', () =>
  queue.on('before:users.create', { name: 'early', payload: () => 1, run() {} }),
)
await fails('INVALID_PAYLOAD', () => dispatcher.dispatchAsync('invoice.due', () => {}))
await fails('JOB_TOO_LARGE', () => dispatcher.dispatchAsync('invoice.due', 'x'.repeat(300_000)))

const create = (transaction: Transaction, email: string) =>
  queue.inTransaction(transaction, () => users.create(email))
assert.equal((await pglite.transaction((tx) => create(tx, 'ada'))).email, 'ada')
await pglite.transaction(async (tx) => {
  await create(tx, 'eve')
  await tx.rollback()
})
await users.create('robot')
for (const number of [1n, 2n])
  await dispatcher.dispatchAsync('invoice.due', new Map([['number', number]]))

const countsOf = async (name: string): Promise<JobCounts> =>
  (await queue.counts()).find((row) => row.name === name)!
async function until(name: string, state: 'completed' | 'failed', count: number) {
  while ((await countsOf(name))[state] < count) await sleep(50)
}
has(await countsOf('welcome'), { waiting: 1, running: 0, failed: 0, completed: 0 })
await queue.start()
await until('welcome', 'completed', 1)
await until('invoice', 'failed', 2)
assert.deepEqual(
  sent.map(([mail]) => mail),
  [{ to: 'ada', at: new Date(0) }],
)
has(sent[0][1], { attempt: 1, event: 'after:users.create' })
assert.ok(sent[0][1].signal instanceof AbortSignal && sent[0][1].id)

const query: FailedQuery = { name: 'invoice', limit: 10 }
const failed: FailedJob[] = await queue.failed(query)
const bounce = {
  name: 'invoice',
  event: 'invoice.due',
  attempts: 1,
  error: { name: 'Error', message: 'Bounced', code: 'BOUNCE' },
}
has(failed, [bounce, bounce])
assert.ok(failed[0].failedAt instanceof Date && failed[0].payload instanceof Map)

const debug = createDebugHandler({ dispatcher, queue, token: 'letmein' })
const headers = { authorization: 'Bearer letmein', 'content-type': 'application/json' }
const ask = (path: string, method = 'GET', handler = debug) =>
  handler(new Request(`http://localhost/_hooks${path}`, { method, headers }))
has(await (await ask('/queue')).json(), await queue.counts())
has(await (await ask('/queue/failed?name=invoice')).json(), [
  { ...bounce, payload: undefined },
  bounce,
])
bouncing = false
assert.equal((await ask(`/queue/failed/${failed[0].id}/retry`, 'POST')).status, 204)
await until('invoice', 'completed', 1)
assert.deepEqual(
  [await queue.discard(failed[1].id), await queue.retry(failed[1].id)],
  [true, false],
)
const gone = await ask(`/queue/failed/${failed[1].id}/retry`, 'POST')
has([gone.status, await gone.json()], [404, { code: 'NO_FAILED_JOB' }])

await queue.stop()
has(reported, [{ code: 'JOB_FAILED' }, { code: 'JOB_FAILED' }])
assert.equal((await ask('/queue')).status, 503)
await queue[Symbol.asyncDispose]()
await pglite.close()

// The endpoint also takes the application's own stand-in for the queue.
const own = createDebugHandler({
  dispatcher,
  token: 'letmein',
  queue: { counts: async () => [], failed: async () => [], retry: async () => false },
})
assert.deepEqual(await (await ask('/queue', 'GET', own)).json(), [])

console.log('passed')
