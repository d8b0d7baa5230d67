import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { coded, createApplication, eventually, gate } from './application.ts'
import type { TestDatabase } from './databases.ts'

const version1 = JSON.parse(
  readFileSync(new URL('../fixtures/job-version-1.json', import.meta.url), 'utf8'),
)
const fail = () => Promise.reject(new Error('The mail server is down'))

/** How jobs are stored and run, which is the same on every database. */
export function testDelivery(db: () => TestDatabase): void {
  const setUp = (name?: string) => createApplication({ database: db().database }, name)
  const rewrite = (name: string, change: string, ...values: unknown[]) =>
    db().query(`UPDATE pgboss.job SET ${change} WHERE name = $1`, [`hookline/${name}`, ...values])

  describe('delivery', () => {
    test('a call returns with its job stored, and only a process that knows the listener runs it', async () => {
      const [producer, stranger] = [await setUp(), await setUp()]
      await Promise.all([producer.listen(), stranger.listen(), stranger.queue.start()])
      await producer.create('ada')
      await producer.queue.stop()
      await stranger.create('grace')
      await eventually(() => stranger.ran).toEqual(['grace'])

      const worker = await setUp(producer.name)
      expect(await worker.counts()).toMatchObject({ waiting: 1, running: 0, failed: 0 })
      await worker.queue.start()
      await worker.listen()

      await eventually(worker.counts).toMatchObject({ waiting: 0, completed: 1 })
      expect([producer.ran, worker.ran]).toEqual([[], ['ada']])
      expect(worker.jobs[0]).toMatchObject({ attempt: 1, event: 'after:users.create' })
      expect(worker.jobs[0]?.signal.aborted).toBe(false)
    })

    test('payloads and names come back as they went in', async () => {
      const app = await setUp(`Grüße '); DROP TABLE x; -- /0041 %\0 😀`)
      const loop: unknown[] = []
      loop.push(loop)
      const payloads = [
        undefined,
        null,
        'NUL \0, half a pair \ud83d, \\\udc00, a whole one 😀',
        { z: new Date(5), a: 2n ** 70n, map: new Map([[{}, new Set([NaN, -0])]]), no: undefined },
        [loop, Buffer.from('bytes')],
      ]
      await app.listen({ concurrency: 1 })
      for (const payload of payloads) await app.create(payload)
      await app.queue.start()

      await eventually(app.counts).toMatchObject({ completed: 5 })
      expect(app.ran).toStrictEqual(expect.arrayContaining(payloads))
    })

    test('a view travels without the rest of the memory that it views', async () => {
      const app = await setUp()
      const { buffer } = new TextEncoder().encode('ab12password=hunter2')
      const views = [
        new Uint8Array(buffer, 0, 2),
        new Int16Array(buffer, 2, 1),
        new DataView(buffer, 1, 2),
      ]
      const small = new Uint8Array(1_000_000).subarray(5, 7)
      await app.listen()
      await Promise.all([app.create([...views, small]), app.queue.start()])

      await eventually(() => app.ran).toHaveLength(1)
      const got = app.ran[0] as ArrayBufferView[]
      expect(got.map((it) => [it.constructor, Buffer.from(it.buffer).toString()])).toEqual([
        [Uint8Array, 'ab'],
        [Int16Array, '12'],
        [DataView, 'b1'],
        [Uint8Array, '\0\0'],
      ])
    })

    test('a schema may be named by a reserved word', async () => {
      const options = { database: db().database, schema: 'user' }
      const producer = await createApplication(options)
      await producer.listen({ retries: 0 })
      await db().transaction((open) =>
        producer.queue.inTransaction(open, () => producer.create('ada')),
      )

      const app = await createApplication(options, producer.name)
      await Promise.all([app.listen({ run: fail }), app.queue.start()])
      await eventually(app.failed).toMatchObject([{ payload: 'ada' }])
      expect(await app.queue.discard(app.jobs[0]!.id)).toBe(true)
      expect(app.errors).toEqual([coded('JOB_FAILED')])
    })

    test('only the declared payload travels', async () => {
      const app = await setUp()
      await app.listen({ payload: async () => ({ id: 7 }) })
      await app.create({ id: 7, password: 'hunter2' })

      const stored = await db().query('SELECT data FROM pgboss.job WHERE name = $1', [
        `hookline/${app.name}`,
      ])
      const data = { version: 1, event: 'after:users.create', payload: '[{"id":1},7]' }
      expect(stored.rows).toEqual([{ data }])
    })

    test('only the listener that failed is retried, under the same id, after a pause', async () => {
      const app = await setUp()
      let others = 0
      await app.listen({ run: (_, job) => job.attempt === 1 && fail() })
      await app.queue.on('after:users.*', {
        name: `${app.name}-other`,
        payload: () => 0,
        run: () => others++,
      })
      await app.create('ada')
      await app.queue.start()

      await eventually(app.counts).toMatchObject({ completed: 1, failed: 0 })
      const id = app.jobs[0]?.id
      expect(app.jobs).toMatchObject([1, 2].map((attempt) => ({ id, attempt })))
      expect(others).toBe(1)
      expect(app.errors).toEqual([coded('JOB_FAILED', 'The mail server is down')])
      const paused = `SELECT 1 FROM pgboss.job WHERE id = $1 AND start_after >= created_on + '1s'`
      expect((await db().query(paused, [id])).rows).toHaveLength(1)
    })

    test('a job out of attempts is kept with its error, until it is retried or discarded', async () => {
      const app = await setUp()
      const error = Object.assign(new RangeError('bad \0 byte'), { code: 'E1', secret: 'hunter2' })
      await app.listen({
        retries: 0,
        concurrency: 3,
        batch: 3,
        run: (user, job) => user !== 'good' && job.attempt === 1 && Promise.reject(error),
      })
      for (const user of ['ada', 'good', 'grace']) await app.create(user)
      await app.queue.start()
      await eventually(app.counts).toMatchObject({ completed: 1, failed: 2 })

      const [first, second] = await app.failed()
      expect(first).toEqual({
        id: expect.any(String),
        name: app.name,
        event: 'after:users.create',
        payload: expect.stringMatching(/ada|grace/),
        attempts: 1,
        failedAt: expect.any(Date),
        error: {
          name: 'RangeError',
          message: 'bad \\u0000 byte',
          code: 'E1',
          stack: expect.stringContaining('delivery.ts'),
        },
      })
      expect(await app.queue.failed({ name: app.name, limit: 1 })).toEqual([first])
      expect(await app.queue.retry(first!.id)).toBe(true)
      expect(await app.queue.discard(second!.id)).toBe(true)

      await eventually(app.counts).toMatchObject({ completed: 2, failed: 0, waiting: 0 })
      expect(app.jobs.at(-1)).toMatchObject({ id: first!.id, attempt: 2 })
      for (const id of [first!.id, second!.id, "'; --"]) {
        expect([await app.queue.retry(id), await app.queue.discard(id)]).toEqual([false, false])
      }
    })

    test('at the time limit the signal aborts and the attempt fails, even if run goes on', async () => {
      const app = await setUp()
      await app.listen({ timeout: 20, retries: 0, run: () => new Promise(() => {}) })
      await app.create('ada')
      await app.queue.start()

      await eventually(app.failed).toMatchObject([{ error: { code: 'JOB_TIMEOUT' } }])
      expect(app.jobs[0]?.signal.reason).toEqual(coded('JOB_TIMEOUT'))
    })

    test('the signal aborts when the job has passed to another worker', async () => {
      const app = await setUp()
      await app.listen({ run: (_, { signal }) => once(signal, 'abort') })
      await Promise.all([app.create('ada'), app.queue.start()])
      await eventually(() => app.jobs).toHaveLength(1)

      await rewrite(app.name, `state = 'completed', retry_count = 1, completed_on = now()`)
      await eventually(() => app.jobs[0]?.signal.aborted).toBe(true)
    })

    test('a slow job holds up no other, and a backlog waits for no poll', async () => {
      const app = await setUp()
      const slow = gate()
      await app.listen({ concurrency: 2, run: (user) => user === 'slow' && slow.opened })
      await app.create('slow')
      // At one job a poll, these would outlast the test.
      await db().transaction((open) =>
        app.queue.inTransaction(open, async () => {
          for (let user = 0; user < 150; user++) await app.create(user)
        }),
      )
      await app.queue.start()

      await eventually(app.counts).toMatchObject({ running: 1, completed: 150 })
      slow.open()
    })

    test('no more than `concurrency` run at once, and stop() lets those finish', async () => {
      const app = await setUp()
      const mail = gate()
      await app.listen({ concurrency: 3, run: () => mail.opened.then(() => app.create('more')) })
      for (let user = 0; user < 5; user++) await app.create(user)
      await app.queue.start()
      await eventually(() => app.ran).toHaveLength(3)

      const stopped = app.queue.stop()
      expect(await app.counts()).toMatchObject({ running: 3, waiting: 2 })
      mail.open()
      await stopped

      await expect(app.create('late')).rejects.toEqual(coded('QUEUE_STOPPED'))
      expect(await (await setUp(app.name)).counts()).toMatchObject({ completed: 3, waiting: 5 })
      expect(app.errors).toEqual([])
    })

    test('a stopped queue can be started again, however the calls overlap', async () => {
      const { queue, ...app } = await setUp()
      await app.listen()
      await Promise.all([queue.start(), queue.stop(), queue.stop(), queue.start(), queue.start()])
      await app.create('ada')
      await eventually(() => app.ran).toEqual(['ada'])
    })
  })

  describe('over time', () => {
    test('a job stored in format 1 runs', async () => {
      const app = await setUp()
      await app.listen()
      await app.create(0)
      await rewrite(app.name, 'data = $2::text::jsonb', JSON.stringify(version1))
      await app.queue.start()

      await eventually(() => app.ran).toStrictEqual([
        {
          id: 42,
          at: new Date('2026-01-02T03:04:05.678Z'),
          credit: 12345678901234567890n,
          roles: new Set(['admin']),
          limits: new Map([['songs', 10]]),
          nickname: undefined,
          avatar: Buffer.from('png'),
        },
      ])
      expect(app.jobs[0]?.event).toBe('after:users.register')
    })

    test('a job of a later format is kept untouched for a worker that can read it', async () => {
      const app = await setUp()
      await app.listen({ retries: 0 })
      await app.create('ada')
      await rewrite(app.name, `data = data || '{"version": 2}'`)
      await app.queue.start()
      await eventually(app.failed).toMatchObject([{ error: { code: 'UNKNOWN_JOB_FORMAT' } }])
      expect(app.ran).toEqual([])

      await rewrite(app.name, `data = data || '{"version": 1}'`)
      await app.queue.retry((await app.failed())[0]!.id)
      await eventually(() => app.ran).toEqual(['ada'])
    })

    test('ten years on, waiting and failed jobs are there, and completed ones are gone', async () => {
      const app = await setUp()
      const remove = await app.listen({ retries: 0, run: (user) => user === 'bad' && fail() })
      await Promise.all([app.create('good'), app.create('bad'), app.queue.start()])
      await eventually(app.counts).toMatchObject({ completed: 1, failed: 1 })
      remove()
      await app.queue.stop()
      const producer = await setUp(app.name)
      await producer.listen()
      await producer.create('waiting')

      const columns = ['created_on', 'start_after', 'completed_on', 'keep_until']
      await rewrite(app.name, columns.map((it) => `${it} = ${it} - interval '10 years'`).join())
      await db().query('UPDATE pgboss.queue SET maintain_on = NULL')
      await app.queue.start()
      const maintained = 'SELECT 1 FROM pgboss.queue WHERE name = $1 AND maintain_on IS NOT NULL'
      await eventually(() => db().query(maintained, [`hookline/${app.name}`])).toMatchObject({
        rows: [{}],
      })
      // Stopping waits for the maintenance that is under way.
      await Promise.all([app.queue.stop(), producer.queue.stop()])

      const counts = await (await setUp(app.name)).counts()
      expect(counts).toMatchObject({ waiting: 1, failed: 1, completed: 0 })
    })
  })
}
