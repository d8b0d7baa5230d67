import { fromPglite, PgBoss } from 'pg-boss'
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { coded, createApplication, eventually } from './testing/application.ts'
import { openPglite } from './testing/databases.ts'
import { testDelivery } from './testing/delivery.ts'
import { testListeners } from './testing/listeners.ts'
import { testTransactions } from './testing/transactions.ts'

let db: Awaited<ReturnType<typeof openPglite>>
beforeAll(async () => void (db = await openPglite()))
afterAll(() => db.close())

testListeners(() => db)
testDelivery(() => db)
testTransactions(() => db)

describe('one connection', () => {
  const setUp = () => createApplication({ database: db.pglite })

  test('a call in a transaction that the queue was not told of fails rather than hang', async () => {
    const app = await setUp()
    await app.listen()
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
    onTestFinished(() => void vi.useRealTimers())

    await db.pglite.transaction(async () => {
      const calls = [app.create('ada'), app.queue.counts(), app.listen({ name: 'other' })]
      const outcomes = Promise.allSettled(calls)
      await vi.advanceTimersByTimeAsync(10_000)
      const reason = coded('DATABASE_BUSY', 'inTransaction')
      expect(await outcomes).toEqual(calls.map(() => ({ status: 'rejected', reason })))
    })
    vi.useRealTimers()
    expect(await app.counts()).toMatchObject({ waiting: 0 })
  })

  test("a script of pg-boss's that fails leaves the application's statements alone", async () => {
    const app = await setUp()
    await db.query('ALTER FUNCTION pgboss.create_queue RENAME TO hidden')
    onTestFinished(
      async () => void (await db.query('ALTER FUNCTION pgboss.hidden RENAME TO create_queue')),
    )

    let outcome: unknown
    void app.listen().catch((error) => (outcome = error))
    while (!outcome) {
      await Promise.all([db.query('SELECT 1'), db.query('SELECT 2'), new Promise(setImmediate)])
    }
    expect(outcome).toEqual(coded('DATABASE_ERROR', 'create_queue'))
  })

  test('a backlog leaves the event loop free', async () => {
    const app = await setUp()
    await app.listen({ concurrency: 1 })
    for (let user = 0; user < 10; user++) await app.create(user)
    await app.queue.start()

    const progress = new Set<number>()
    while (app.ran.length < 10)
      progress.add(await new Promise(setImmediate).then(() => app.ran.length))
    expect(progress).toContain(5)
  })

  test('the space of deleted jobs is given back', async () => {
    const app = await createApplication({ database: db.pglite, schema: 'swept' })
    await app.listen()
    await app.create('x'.repeat(1000))
    await db.query(`INSERT INTO swept.job (name, data, state, completed_on)
      SELECT name, data, 'completed', now() - interval '2 hours' FROM swept.job, generate_series(1, 2000)`)
    const size = async () => {
      const { rows } = await db.query(`SELECT pg_relation_size('swept.job_common')::int AS bytes`)
      return (rows[0] as { bytes: number }).bytes
    }
    expect(await size()).toBeGreaterThan(2_000_000)
    await app.queue.start()
    await eventually(size).toBeLessThan(100_000)
    expect(app.errors).toEqual([])
  })

  test('sweeping does not abort a transaction that a bare BEGIN has opened', async () => {
    const app = await setUp()
    await db.query('BEGIN')
    onTestFinished(async () => void (await db.query('ROLLBACK')))
    await app.queue.start()
    await app.queue.stop()
    expect((await db.query('SELECT 1 AS one')).rows).toEqual([{ one: 1 }])
  })

  test('the instance itself is no transaction', async () => {
    const { queue } = await setUp()
    await expect(queue.inTransaction(db.pglite, () => {})).rejects.toEqual(
      coded('INVALID_ARGUMENT', 'not the pool'),
    )
  })

  test("it can be reached through the application's PgBoss", async () => {
    const boss = new PgBoss({ db: fromPglite(db.pglite), backend: 'pglite' })
    onTestFinished(() => boss.stop())
    const app = await createApplication({ database: boss })
    await Promise.all([app.listen(), app.queue.start()])
    await db.transaction((open) => app.queue.inTransaction(open, () => app.create('ada')))
    await eventually(() => app.ran).toEqual(['ada'])
  })
})
