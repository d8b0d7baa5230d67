import { describe, expect, test } from 'vitest'
import { coded, createApplication, eventually, gate } from './application.ts'
import type { TestDatabase } from './databases.ts'

/** What `inTransaction` promises, which is the same on every database. */
export function testTransactions(db: () => TestDatabase): void {
  async function setUp() {
    const app = await createApplication({ database: db().database })
    const atomically = <Result>(work: (open: Pick<TestDatabase, 'query'>) => Promise<Result>) =>
      db().transaction((open) => app.queue.inTransaction(open, () => work(open)))
    return { ...app, atomically }
  }

  describe('transactions', () => {
    test('of overlapping transactions, exactly the committed have jobs, which see their rows', async () => {
      const app = await setUp()
      await db().query('CREATE TABLE users (id int)')
      const seen: unknown[] = []
      const find = (id: unknown) => db().query('SELECT id FROM users WHERE id = $1', [id])
      await app.listen({ run: async (id) => seen.push(...(await find(id)).rows) })
      await app.queue.start()

      const ids = Array.from({ length: 40 }, (_, id) => id)
      const calls = ids.map((id) =>
        app.atomically(async (open) => {
          await app.create(id)
          await open.query('INSERT INTO users VALUES ($1)', [id])
          if (id % 2) throw new Error('Rolled back')
        }),
      )
      await Promise.allSettled(calls)

      await eventually(app.counts).toMatchObject({ waiting: 0, running: 0, completed: 20 })
      expect(new Set(seen)).toEqual(new Set(ids.filter((id) => id % 2 === 0).map((id) => ({ id }))))
      expect(app.errors).toEqual([])
    })

    test("a call from outside is no part of someone else's open transaction", async () => {
      const app = await setUp()
      await app.listen()
      const [begun, end] = [gate(), gate()]
      const doomed = app.atomically(async () => {
        await app.create('inside')
        begun.open()
        await end.opened
        throw new Error('Rolled back')
      })
      await begun.opened
      const outside = app.create('outside')
      end.open()
      await Promise.all([expect(doomed).rejects.toThrow('Rolled back'), outside])

      await app.queue.start()
      await eventually(app.counts).toMatchObject({ waiting: 0, running: 0, completed: 1 })
      expect(app.ran).toEqual(['outside'])
    })

    test('nested use joins the transaction, and a savepoint takes back its own jobs', async () => {
      const app = await setUp()
      await app.listen()
      const result = await app.atomically(async (open) => {
        await open.query('SAVEPOINT inner_work')
        await app.queue.inTransaction(open, () => app.create('undone'))
        await open.query('ROLLBACK TO inner_work')
        return app.queue.inTransaction(open, () => app.create('kept'))
      })
      expect(result).toBe('kept')
      expect(await app.counts()).toMatchObject({ waiting: 1 })
    })

    test("an error: job rolls back with its transaction, and never hides the call's error", async () => {
      const app = await setUp()
      await app.listen({}, 'error:users.create')
      const refuse = () => Promise.reject(new Error('Taken'))

      await expect(app.atomically(() => app.create(refuse))).rejects.toThrow('Taken')
      const aborted = app.atomically((open) => app.create(() => open.query('SELECT 1 / 0')))
      await expect(aborted).rejects.toThrow(/^division by zero$/)
      expect(await app.counts()).toMatchObject({ waiting: 0 })

      await app.atomically(() => app.create(refuse).catch(() => {}))
      await expect(app.create(refuse)).rejects.toThrow('Taken')
      expect(await app.counts()).toMatchObject({ waiting: 2 })
      expect(app.errors).toEqual([])
    })

    test.each(['after:users.create', 'error:users.create'])(
      'inTransaction rejects if a job of %s has aborted the transaction unseen',
      async (event) => {
        const app = await setUp()
        await app.listen({}, event)
        app.dispatcher.on('error:users.create', (it) => void (it.result = 'fallback'), {
          priority: -1,
        })
        const user = event.startsWith('after') ? 'ada' : () => Promise.reject(new Error('Taken'))
        const call = app.atomically(async (open) => {
          await open.query('SET LOCAL transaction_read_only = on')
          expect(await app.create(user)).toBe('fallback')
        })
        await expect(call).rejects.toEqual(coded('DATABASE_ERROR', 'read-only'))
        expect(app.errors).toEqual([coded('DATABASE_ERROR', 'read-only')])
      },
    )

    test('a call that outlives its inTransaction() fails, and stores nothing', async () => {
      const app = await setUp()
      await app.listen()
      const later = gate()
      const { call } = await app.atomically(async () => ({ call: app.create(() => later.opened) }))
      later.open()

      await expect(call).rejects.toEqual(coded('NO_TRANSACTION', 'had returned'))
      expect(await app.counts()).toMatchObject({ waiting: 0 })
    })

    test('workers started inside a transaction do not inherit it', async () => {
      const app = await setUp()
      await app.listen({ run: (user) => user === 'first' && app.create('second') })
      await app.atomically(async () => {
        await app.queue.start()
        await app.create('first')
        await expect(app.queue.stop()).rejects.toEqual(coded('INVALID_ARGUMENT', 'outside'))
      })
      await eventually(() => app.ran).toEqual(['first', 'second'])
    })
  })
}
