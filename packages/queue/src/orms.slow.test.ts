import { inspect } from 'node:util'
import { createTransactions } from '@hookline/transactions'
import { MikroORM } from '@mikro-orm/postgresql'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { coded, createApplication, eventually } from './testing/application.ts'
import { openPostgres } from './testing/databases.ts'
import { orms, type Orm } from './testing/orms.ts'

let db: Awaited<ReturnType<typeof openPostgres>>
beforeAll(async () => {
  db = await openPostgres()
  await db.query('CREATE TABLE users (id int); CREATE TABLE audit (id int)')
})
afterAll(() => db.close())

async function setUp() {
  await db.query('TRUNCATE users, audit')
  const app = await createApplication({ database: db.pool })
  await app.listen()
  return app
}
const idsIn = async (table: string) =>
  (await db.pool.query(`SELECT id FROM ${table} ORDER BY id`)).rows.map(({ id }) => id)

describe.each(Object.keys(orms))('%s', (name) => {
  let orm: Orm
  beforeAll(async () => void (orm = await orms[name]!(db.server.url)))
  afterAll(() => orm.close())

  test('a job exists exactly if the transaction commits', async () => {
    const app = await setUp()
    const user = { text: "$1 $$ ? \\? :name ' \\" }
    await orm.begin(async (tx) => {
      await app.queue.inTransaction(tx, () => app.create(user))
      expect(await app.counts()).toMatchObject({ waiting: 0 })
    })
    const undone = orm.begin(async (tx) => {
      await app.queue.inTransaction(tx, () => app.create('undone'))
      throw new Error('Rolled back')
    })
    await expect(undone).rejects.toThrow('Rolled back')

    await app.queue.start()
    await eventually(app.counts).toMatchObject({ waiting: 0, running: 0, completed: 1 })
    expect(app.ran).toEqual([user])
  })

  test('the ORM itself is refused before the method runs, and an ended transaction stores no job', async () => {
    const app = await setUp()
    for (const whole of orm.wholes) {
      const call = app.queue.inTransaction(whole as never, () => expect.unreachable())
      await expect(call).rejects.toEqual(coded('INVALID_ARGUMENT', 'not the pool'))
    }
    const { tx } = await orm.begin(async (tx) => ({ tx }))
    await expect(app.queue.inTransaction(tx, () => app.create('late'))).rejects.toMatchObject({
      code: expect.stringMatching(/NO_TRANSACTION|DATABASE_ERROR/),
    })
    expect(await app.counts()).toMatchObject({ waiting: 0 })
  })

  test("a job that the database refuses fails the transaction, with the driver's error and no payload", async () => {
    const app = await setUp()
    const error = await orm
      .begin(async (tx) => {
        await orm.execute(tx, 'SET LOCAL transaction_read_only = on')
        await app.queue.inTransaction(tx, () => app.create('hunter2').catch(() => {}))
      })
      .catch((it: unknown) => it)
    expect(error).toMatchObject({ code: 'DATABASE_ERROR', cause: { code: '25006' } })
    expect(inspect(error, { depth: null })).not.toContain('hunter2')
  })

  test('of 50 overlapping wrapped calls, each keeps all its rows and jobs or none', async () => {
    const { dispatcher, queue, ...app } = await setUp()
    const transactions = createTransactions<never>({ dispatcher, queue, begin: orm.begin })
    const insert = async (table: string, id: unknown) =>
      void (await orm.execute(transactions.current()!, `INSERT INTO ${table} VALUES (${id})`))
    const audit = dispatcher.hook('audit.add', async (id: unknown) => insert('audit', id))
    transactions.wrap(['users.create', 'audit.*'])
    const committed: unknown[] = []
    dispatcher.on('after:users.create', ({ result }) => audit(result), { background: true })
    dispatcher.on('after:users.create', ({ result }) => {
      transactions.onCommit(() => committed.push(result))
      if (Number(result) % 2) throw new Error('Rolled back')
    })

    const ids = Array.from({ length: 50 }, (_, id) => id)
    const calls = ids.map((id) => app.create(() => insert('users', id).then(() => id)))
    const outcomes = await Promise.allSettled(calls)
    await dispatcher.drain()

    const even = ids.filter((id) => id % 2 === 0)
    expect(ids.filter((id) => outcomes[id]?.status === 'fulfilled')).toEqual(even)
    expect([await idsIn('users'), await idsIn('audit')]).toEqual([even, ids])
    expect(new Set(committed)).toEqual(new Set(even))
    expect(await app.counts()).toMatchObject({ waiting: 25 })
    expect(app.errors).toEqual([])
  })

  test('a wrapped call that catches a failed statement does not pass for committed', async () => {
    const transactions = createTransactions<never>({ begin: orm.begin })
    let hasCommitted = false
    const call = transactions.run(async () => {
      transactions.onCommit(() => (hasCommitted = true))
      await orm.execute(transactions.current()!, 'SELECT 1 / 0').then(null, () => {})
    })
    await expect(call).rejects.toEqual(coded('ROLLED_BACK', 'a statement failed'))
    expect(hasCommitted).toBe(false)
  })
})

test("MikroORM's manager may begin inside the callback, and is refused until it has", async () => {
  const app = await setUp()
  const mikro = await MikroORM.init({
    clientUrl: db.server.url,
    discovery: { warnWhenNoEntities: false },
  })
  onTestFinished(() => mikro.close())
  const em = mikro.em.fork()
  await app.queue.inTransaction(em, async () => {
    await expect(app.create('early')).rejects.toEqual(coded('NO_TRANSACTION'))
    await em.begin()
    await app.create('ada')
    await em.commit()
  })
  expect(await app.counts()).toMatchObject({ waiting: 1 })
})
