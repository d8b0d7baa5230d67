/** Jobs in the transactions of pg and Kysely. Its argument is the URL of an empty PostgreSQL database. */
import assert from 'node:assert/strict'
import { setTimeout as sleep } from 'node:timers/promises'
import { EventDispatcher } from 'hookline'
import { createQueue, type Transaction } from 'hookline/queue'
import { Kysely, PostgresDialect, sql } from 'kysely'
import pg from 'pg'
import { fails } from './assertions.js'

const reported: unknown[] = []
const dispatcher = new EventDispatcher({ onError: (error) => reported.push(error) })
const create = dispatcher.hook('users.create', async (name: unknown) => name)

const pool = new pg.Pool({ connectionString: process.argv[2] })
const kysely = new Kysely<object>({ dialect: new PostgresDialect({ pool }) })
const queue = await createQueue({ database: pool, dispatcher, schema: 'server_queue' })
const ran: unknown[] = []
await queue.on('after:users.create', {
  name: 'welcome',
  payload: (event) => event.result,
  run: (name) => ran.push(name),
})

const client = await pool.connect()
const wrapper: Transaction = { query: (text, values) => client.query(text, values) }

for (const end of ['COMMIT', 'ROLLBACK']) {
  for (const [kind, transaction] of Object.entries<Transaction>({ client, wrapper })) {
    await client.query('BEGIN')
    const name: string = `${kind} ${end}`
    assert.equal(await queue.inTransaction(transaction, () => create(name)), name)
    await client.query(end)

    await queue.inTransaction(transaction, async () => {
      await client.query('BEGIN')
      await create(`${kind} with BEGIN inside ${end}`)
      await client.query(end)
    })
  }
}

// A wrapper may choose its connection only once the callback runs.
let chosen: { query(text: string, values?: unknown[]): Promise<unknown> } = pool
await queue.inTransaction({ query: (text, values) => chosen.query(text, values) }, async () => {
  chosen = client
  await client.query('BEGIN')
  await create('chosen late')
  await client.query('COMMIT')
})

// The callback starts at once, and may still set the isolation level.
await client.query('BEGIN')
let hasStarted = false
const strict = queue.inTransaction(client, async () => {
  hasStarted = true
  await client.query('SET TRANSACTION ISOLATION LEVEL SERIALIZABLE')
  await create('serializable')
})
assert.ok(hasStarted)
await strict
await client.query('COMMIT')

// A callback that catches a failure and deals with it goes on.
await client.query('BEGIN')
await queue.inTransaction(client, async () => {
  await fails('INVALID_PAYLOAD', () => create(() => {}))
  await client.query('SAVEPOINT trial; SET LOCAL transaction_read_only = on')
  await fails('DATABASE_ERROR', () => create('read only'))
  await client.query('ROLLBACK TO trial')
  await create('after a savepoint')
})
await client.query('COMMIT')
await queue.inTransaction(client, async () => {
  await client.query('BEGIN READ ONLY')
  await fails('DATABASE_ERROR', () => create('read only'))
  await client.query('ROLLBACK')
})

// With no BEGIN, only a job is refused.
assert.equal(await queue.inTransaction(client, () => 'no job'), 'no job')
await fails('NO_TRANSACTION', () => queue.inTransaction(client, () => create('no BEGIN')))
client.release()

await kysely.transaction().execute((trx) =>
  queue.inTransaction(trx, async () => {
    await sql`SET TRANSACTION ISOLATION LEVEL REPEATABLE READ`.execute(trx)
    await queue.inTransaction(trx, () => create('Kysely COMMIT'))
  }),
)
const undone = await kysely.startTransaction().execute()
await queue.inTransaction(undone, () => create('Kysely ROLLBACK'))
await undone.rollback().execute()

for (const whole of [pool, kysely])
  await fails('INVALID_ARGUMENT', () => queue.inTransaction(whole, () => create('no transaction')))

const committed = [
  'Kysely COMMIT',
  'after a savepoint',
  'chosen late',
  'client COMMIT',
  'client with BEGIN inside COMMIT',
  'serializable',
  'wrapper COMMIT',
  'wrapper with BEGIN inside COMMIT',
]
assert.equal((await queue.counts())[0].waiting, committed.length)
await queue.start()
while (ran.length < committed.length) await sleep(50)
await queue.stop()
assert.deepEqual(ran.sort(), committed)
assert.deepEqual(reported, [])

// The pool is the application's, and stays open.
assert.equal((await pool.query('SELECT 1')).rowCount, 1)
await pool.end()

console.log('passed')
