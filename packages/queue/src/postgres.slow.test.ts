import { inspect } from 'node:util'
import { CamelCasePlugin, Kysely, PostgresDialect } from 'kysely'
import { sqlSessionOf } from '@hookline/internal'
import pg from 'pg'
import { PgBoss } from 'pg-boss'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { insertIfOpen } from './database/insert-if-open.ts'
import { createQueue } from './index.ts'
import { coded, createApplication, eventually, gate } from './testing/application.ts'
import { openPostgres } from './testing/databases.ts'
import { testDelivery } from './testing/delivery.ts'
import { testTransactions } from './testing/transactions.ts'

let db: Awaited<ReturnType<typeof openPostgres>>
beforeAll(async () => void (db = await openPostgres()))
afterAll(() => db.close())

testDelivery(() => db)
testTransactions(() => db)

describe('a server', () => {
  const setUp = (name?: string) => createApplication({ database: db.server.url }, name)

  test("Kysely's transactions hold jobs, on a shared pool that stays open", async () => {
    const app = await createApplication({ database: db.pool })
    const dialect = new PostgresDialect({ pool: db.pool })
    const kysely = new Kysely({ dialect, plugins: [new CamelCasePlugin()] })
    await Promise.all([app.listen(), app.queue.start()])

    const undone = await kysely.startTransaction().execute()
    await app.queue.inTransaction(undone, () => app.create('undone'))
    await undone.rollback().execute()
    await kysely.transaction().execute((it) => app.queue.inTransaction(it, () => app.create('ada')))

    await eventually(app.counts).toMatchObject({ waiting: 0, running: 0, completed: 1 })
    expect(app.ran).toEqual(['ada'])
    for (const whole of [kysely, db.pool, undefined as never]) {
      const refusal = coded('INVALID_ARGUMENT')
      await expect(app.queue.inTransaction(whole, () => {})).rejects.toEqual(refusal)
    }
    await app.queue.stop()
    expect((await db.pool.query('SELECT 1 AS one')).rows).toEqual([{ one: 1 }])
  })

  test('a transaction inside another has its own jobs', async () => {
    const app = await setUp()
    await app.listen()
    const outer = db.transaction((first) =>
      app.queue.inTransaction(first, async () => {
        await db.transaction((second) => app.queue.inTransaction(second, () => app.create('inner')))
        await app.create('outer')
        throw new Error('Rolled back')
      }),
    )
    await expect(outer).rejects.toThrow('Rolled back')
    await app.queue.start()
    await eventually(app.counts).toMatchObject({ waiting: 0, running: 0, completed: 1 })
    expect(app.ran).toEqual(['inner'])
  })

  test('what the database finds in no transaction is refused, whatever its shape', async () => {
    const app = await setUp()
    await app.listen()
    const client = await db.pool.connect()
    onTestFinished(() => client.release())
    const wrappers = [client, db.pool].map((it) => ({ query: it.query.bind(it) }))
    for (const transaction of [client, ...wrappers]) {
      const call = app.queue.inTransaction(transaction, () => app.create('ada'))
      await expect(call).rejects.toEqual(coded('NO_TRANSACTION', 'BEGIN'))
    }
    expect(await app.counts()).toMatchObject({ waiting: 0 })
  })

  test.each(['ROLLBACK', 'ROLLBACK; BEGIN'])(
    'a job that is under way does not survive a %s from other code',
    async (end) => {
      const app = await setUp()
      await app.listen()
      const client = await db.pool.connect()
      onTestFinished(() => client.release())
      let ending: Promise<unknown> | undefined
      const query = (text: string, values?: unknown[]) =>
        client.query(text, values).finally(() => (ending ??= client.query(end)))

      await client.query('BEGIN')
      const call = app.queue.inTransaction({ query }, () => app.create('ada'))
      const outcome = await call.catch((error: unknown) => error)
      await client.query('COMMIT')
      expect(await app.counts()).toMatchObject({ waiting: 0 })
      expect(outcome).toEqual(coded('NO_TRANSACTION'))
    },
  )

  test('a statement that takes no condition is still refused outside a transaction', async () => {
    const client = await db.pool.connect()
    onTestFinished(() => client.release())
    const insert = () => insertIfOpen(sqlSessionOf(client)!, 'SELECT $1::int AS id', [7])
    expect(await insert()).toEqual([])
    await client.query('BEGIN')
    expect(await insert().finally(() => client.query('ROLLBACK'))).toEqual([{ id: 7 }])
  })

  function poolWith(options: pg.PoolConfig) {
    const pool = new pg.Pool({ connectionString: db.server.url, ...options })
    onTestFinished(() => pool.end())
    return pool
  }

  test("jobs that fill a shared pool keep their heartbeats, on connections set up like the pool's", async () => {
    const { port, password } = new URL(db.server.url)
    const address = { host: '127.0.0.1', port: Number(port), user: 'postgres', password }
    const pool = poolWith({ connectionString: undefined, ...address, max: 2 })
    const connected = new Set<unknown>()
    pool.on('connect', (client) => connected.add(client))
    const [app, end] = [await createApplication({ database: pool }), gate()]
    onTestFinished(end.open)
    let holding = 0
    await app.listen({
      async run() {
        const client = await pool.connect()
        holding++
        await end.opened.finally(() => client.release())
      },
    })
    await Promise.all([app.create('ada'), app.create('grace')])
    await app.queue.start()
    await eventually(() => holding).toBe(2)

    const { rows } = await db.pool.query('SELECT now()::text')
    const beating = 'SELECT FROM pgboss.job WHERE name = $1 AND heartbeat_on > $2'
    const values = [`hookline/${app.name}`, rows[0].now]
    await eventually(async () => (await db.pool.query(beating, values)).rowCount).toBe(2)
    expect(connected.size).toBeGreaterThan(2)
    end.open()
    await eventually(app.counts).toMatchObject({ completed: 2 })
    expect(app.errors).toEqual([])
  })

  test.each(['a URL', 'a pool'])(
    'where the default isolation is serializable, each job runs once (%s)',
    async (kind) => {
      const name = `strict_${kind.slice(2).toLowerCase()}`
      await db.pool.query(`CREATE DATABASE ${name}`)
      await db.pool.query(`ALTER DATABASE ${name} SET default_transaction_isolation = serializable`)
      const url = db.server.url.replace(/postgres$/, name)
      const pool = poolWith({ connectionString: url })
      const app = await createApplication({ database: kind === 'a URL' ? url : pool })
      await app.listen()
      await Promise.all(Array.from({ length: 150 }, (_, user) => app.create(user)))
      await app.queue.start()

      await eventually(app.counts).toMatchObject({ completed: 150 })
      expect([app.ran.length, app.errors]).toEqual([150, []])
      const { rows } = await pool.query('SHOW transaction_isolation')
      expect(rows).toEqual([{ transaction_isolation: 'serializable' }])
    },
  )

  test('each job runs once though the default becomes serializable later', async () => {
    const pool = poolWith({ idleTimeoutMillis: 0 })
    const app = await createApplication({ database: pool, schema: 'later' })
    await app.listen()
    await Promise.all(Array.from({ length: 150 }, (_, user) => app.create(user)))
    for (const client of await Promise.all(Array.from({ length: 10 }, () => pool.connect()))) {
      await client.query('SET default_transaction_isolation = serializable')
      client.release()
    }
    await app.queue.start()
    await eventually(app.counts).toMatchObject({ completed: 150 })
    expect([app.ran.length, app.errors]).toEqual([150, []])
  })

  test('jobs run on a pool that leaves JSON as text', async () => {
    const types = new pg.TypeOverrides()
    for (const type of [pg.types.builtins.JSON, pg.types.builtins.JSONB])
      types.setTypeParser(type, String)
    const app = await createApplication({ database: poolWith({ types }) })
    await Promise.all([app.listen(), app.queue.start()])
    await app.create({ name: 'ada' })
    await eventually(() => app.ran).toEqual([{ name: 'ada' }])
  })

  test('a role needs only to own the schema, and is told if there is none', async () => {
    await db.pool.query(
      `CREATE ROLE app LOGIN PASSWORD 'pw'; CREATE SCHEMA owned AUTHORIZATION app`,
    )
    const database = Object.assign(new URL(db.server.url), { username: 'app', password: 'pw' }).href
    const refusal = coded('DATABASE_ERROR', 'permission denied for database')
    await expect(createQueue({ database, schema: 'missing' })).rejects.toEqual(refusal)

    const app = await createApplication({ database, schema: 'owned' })
    await Promise.all([app.listen(), app.queue.start()])
    await app.create('ada')
    await eventually(() => app.ran).toEqual(['ada'])
  })

  test('workers that start together on a new schema share the jobs, and run each once', async () => {
    const options = { database: db.server.url, schema: 'together' }
    const apps = await Promise.all([1, 2, 3].map(() => createApplication(options, 'shared')))
    await Promise.all(apps.flatMap((app) => [app.listen(), app.queue.start()]))
    await Promise.all(Array.from({ length: 90 }, (_, user) => apps[0].create(user)))

    await eventually(apps[0].counts).toMatchObject({ completed: 90 })
    expect(apps.flatMap((app) => app.ran)).toHaveLength(90)
  })

  test('a queue opens though another process makes its schema at that moment', async () => {
    const rival = await db.pool.connect()
    onTestFinished(() => rival.release())
    await rival.query('BEGIN; CREATE SCHEMA contested')
    const opening = createQueue({ database: db.server.url, schema: 'contested' })
    const blocked = `SELECT 1 FROM pg_stat_activity WHERE wait_event = 'transactionid'`
    await eventually(async () => (await db.pool.query(blocked)).rowCount).toBe(1)
    await rival.query('COMMIT')

    const queue = await opening
    onTestFinished(() => queue.stop())
    expect(await queue.counts()).toEqual([])
  })

  test("the application's PgBoss keeps its schema and its queues, and is left running", async () => {
    const boss = new PgBoss({ connectionString: db.server.url, schema: 'theirs' })
    onTestFinished(() => boss.stop())
    for (const schema of ['elsewhere', undefined]) {
      const misled = await createApplication({ database: boss, schema })
      await expect(misled.listen()).rejects.toEqual(coded('INVALID_ARGUMENT', '"schema"'))
    }

    const app = await createApplication({ database: boss, schema: 'theirs' })
    await Promise.all([app.listen(), app.queue.start(), boss.createQueue('reports')])
    await Promise.all([app.create('ada'), boss.send('reports')])
    await eventually(app.queue.counts).toMatchObject([{ name: app.name, completed: 1 }])
    await app.queue.stop()
    expect(await boss.fetch('reports')).toHaveLength(1)
  })

  test('an outage is an error for the caller and for onError, and work resumes after it', async () => {
    const pool = new pg.Pool({ connectionString: db.server.url })
    onTestFinished(() => pool.end())
    const apps = [await setUp(), await createApplication({ database: pool })]
    await Promise.all(apps.flatMap((app) => [app.listen(), app.queue.start()]))

    await db.server.restart(async () => {
      for (const app of apps) {
        await expect(app.create('lost')).rejects.toEqual(coded('DATABASE_ERROR', 'store a job'))
        await eventually(() => app.errors).toContainEqual(coded('DATABASE_ERROR'))
      }
      const error = await createQueue({ database: db.server.url }).catch((it: unknown) => it)
      expect(error).toEqual(coded('DATABASE_ERROR', 'ECONNREFUSED'))
      const logged = inspect([error, apps.map((app) => app.errors)], { depth: null })
      expect(logged).not.toContain(new URL(db.server.url).password)
    })

    for (const app of apps) {
      await app.create('ada')
      await eventually(() => app.ran).toEqual(['ada'])
    }
  })
})
