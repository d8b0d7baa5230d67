import { AsyncLocalStorage } from 'node:async_hooks'
import { Hookable, type HookEvent } from '@hookline/core'
import { describe, expect, test } from 'vitest'
import { coded, createApplication, eventually, gate } from './application.ts'
import type { TestDatabase } from './databases.ts'

/** A durable listener among the others. None of this depends on the kind of database. */
export function testListeners(db: () => TestDatabase): void {
  const setUp = () => createApplication({ database: db().database })

  describe('a durable listener', () => {
    test('is listed as durable with its line and options, until it is removed', async () => {
      const app = await setUp()
      const options = { name: 'listed', priority: 3, labels: { team: 'mail' } }
      const remove = await app.queue.on('after:users.create', {
        ...options,
        payload() {},
        run() {},
      })

      expect(app.dispatcher.getListeners('after:users.create')).toMatchObject([
        {
          ...options,
          labels: { team: 'mail', durable: true },
          source: expect.stringMatching(/testing\/listeners\.ts:\d+:\d+$/),
        },
      ])
      expect(app.dispatcher.verify()).toEqual([])
      remove()
      expect(app.dispatcher.hasListeners()).toBe(false)
    })

    test('hears after, error and custom events through a pattern, and passes over before', async () => {
      const app = await setUp()
      await app.listen({ payload: (event) => event.name, concurrency: 1 }, '*')
      await app.create('ada')
      await expect(app.create(() => Promise.reject(new Error('Taken')))).rejects.toThrow('Taken')
      await app.dispatcher.dispatchAsync('order.shipped')
      await app.queue.start()

      await eventually(app.counts).toMatchObject({ waiting: 0, running: 0, completed: 3 })
      expect(app.ran.sort()).toEqual(['after:users.create', 'error:users.create', 'order.shipped'])
    })

    test.each(['before:users.create', 'around:*'])('is refused on %s', async (name) => {
      const app = await setUp()
      await expect(app.listen({}, name)).rejects.toEqual(coded('INVALID_ARGUMENT', '"after:"'))
    })

    test.each(['after:admins.count', 'error:admins.*', '*', 'after:people.count'])(
      'is refused on %s, which matches a synchronous method',
      async (name) => {
        const { dispatcher, listen } = await setUp()
        class People {
          count() {}
        }
        Hookable('people', { dispatcher })(People)
        Hookable('admins')(class extends People {})

        await expect(listen({}, name)).rejects.toEqual(coded('ASYNC_LISTENER', 'admins.count'))
        expect(dispatcher.hasListeners()).toBe(false)
      },
    )

    test('reports a synchronous method that is declared later, and fails its calls', async () => {
      const app = await setUp()
      await app.listen({}, 'after:users.*')
      const count = app.dispatcher.hook('users.count', () => 0)

      expect(app.errors).toEqual([coded('ASYNC_LISTENER', 'users.count')])
      expect(count).toThrow(coded('ASYNC_LISTENER', 'Make the method async'))
      expect(await app.counts()).toMatchObject({ waiting: 0 })
    })

    test('passes over synchronous methods with skipSync', async () => {
      const app = await setUp()
      const count = app.dispatcher.hook('users.count', () => 0)
      await app.listen({ skipSync: true }, 'after:users.*')
      expect([count(), await app.create('ada')]).toEqual([0, 'ada'])
      expect(await app.counts()).toMatchObject({ waiting: 1 })
    })

    test.each([false, true])(
      'fails a synchronous dispatch and stores nothing (observed: %s)',
      async (isObserved) => {
        const app = await setUp()
        if (isObserved) {
          const watch = { within: (work: () => void) => work(), end() {} }
          app.dispatcher.observe({ begin: () => ({ ...watch, step: () => watch }) })
        }
        await app.listen({}, 'order.shipped')
        const dispatch = () => app.dispatcher.dispatch('order.shipped')
        expect(dispatch).toThrow(coded('ASYNC_LISTENER', 'Use dispatchAsync.'))
        await app.dispatcher.dispatchAsync('order.shipped')
        expect(await app.counts()).toMatchObject({ waiting: 1 })
      },
    )

    test("is skipped by another's stop unless it is a guard, and obeys when", async () => {
      const app = await setUp()
      app.dispatcher.on('after:users.create', (event) => event.stopPropagation(), { priority: 1 })
      const remove = await app.listen()
      await app.create('ada')
      expect(await app.counts()).toMatchObject({ waiting: 0 })

      remove()
      await app.listen({ guard: true, when: (event) => (event as HookEvent).result === 'ada' })
      await Promise.all([app.create('ada'), app.create('grace')])
      expect(await app.counts()).toMatchObject({ waiting: 1 })
    })

    test('is removed by its signal, which frees its name', async () => {
      const app = await setUp()
      const controller = new AbortController()
      await app.listen({ signal: AbortSignal.abort() })
      await app.listen({ signal: controller.signal })
      await app.create('ada')
      controller.abort()
      await app.create('grace')
      await Promise.all([app.listen({}, 'order.shipped'), app.queue.start()])
      await eventually(app.counts).toMatchObject({ waiting: 0, running: 0, completed: 1 })
      expect(app.ran).toEqual(['ada'])
    })

    test('awaits a payload that is a lazy query', async () => {
      const app = await setUp()
      await app.listen({ payload: () => ({ then: (give: (it: string) => void) => give('row') }) })
      await Promise.all([app.create('ada'), app.queue.start()])
      await eventually(() => app.ran).toEqual(['row'])
    })

    test('runs outside the async context that started its workers', async () => {
      const app = await setUp()
      const request = new AsyncLocalStorage<string>()
      const seen: unknown[] = []
      await app.listen({ run: () => seen.push(request.getStore()) })
      await request.run('ada', () => app.queue.start())
      await app.create('grace')
      await eventually(() => seen).toEqual([undefined])
    })

    test('has a name of its own, even when two are added at once', async () => {
      const app = await setUp()
      const [, second] = await Promise.allSettled([app.listen(), app.listen({}, 'order.shipped')])
      expect(second).toMatchObject({ reason: coded('DUPLICATE_LISTENER', 'application.ts') })
    })

    test('goes on working on a locked dispatcher, which refuses to add or remove one', async () => {
      const app = await setUp()
      const remove = await app.listen()
      app.dispatcher.lock()
      await expect(app.listen({ name: 'late' })).rejects.toEqual(coded('LOCKED'))
      expect(remove).toThrow(coded('LOCKED'))

      await Promise.all([app.create('ada'), app.queue.start()])
      await eventually(() => app.ran).toEqual(['ada'])
    })

    test('fails the call with the path of what it cannot store', async () => {
      const app = await setUp()
      await app.listen()
      const cases = [
        [
          { user: { tags: [1, () => {}] } },
          'INVALID_PAYLOAD',
          'payload.user.tags[1], which is a f',
        ],
        [
          { at: new (class Money {})() },
          'INVALID_PAYLOAD',
          'payload.at, which is an instance of Money',
        ],
        [new Map([['key', Symbol()]]), 'INVALID_PAYLOAD', 'payload.get("key")'],
        [{ id: 1, files: ['', 'é'.repeat(132_000)] }, 'JOB_TOO_LARGE', 'payload.files[1].'],
      ] as const
      for (const [payload, code, path] of cases) {
        await expect(app.create(payload)).rejects.toEqual(coded(code, path))
      }
      await expect(app.create([Symbol()])).rejects.toHaveProperty('path', 'payload[0]')
      await app.create('x'.repeat(260_000))
      expect(await app.counts()).toMatchObject({ waiting: 1 })
    })

    test("reports what it cannot store in error, and leaves the caller the call's own error", async () => {
      const app = await setUp()
      await app.listen({ payload: (event) => (event as HookEvent).error }, 'error:*')
      await expect(app.create(() => Promise.reject(new Error('Taken')))).rejects.toThrow(/^Taken$/)
      expect(app.errors).toEqual([coded('INVALID_PAYLOAD', 'an instance of Error')])
    })

    test.each(['error', 'around'])(
      'tells onError of a lost job that an %s listener hides from the caller, and only then',
      async (phase) => {
        const app = await setUp()
        await app.listen()
        let recovers = false
        const fallBack = async (event: HookEvent) => {
          await new Promise(setImmediate)
          if (!recovers) throw event.error
          event.result = 'fallback'
        }
        const around = (event: HookEvent, next: () => Promise<unknown>) =>
          next().catch(() => fallBack(event))
        app.dispatcher.on(`${phase}:users.create`, (phase === 'error' ? fallBack : around) as never)

        await expect(app.create(Symbol())).rejects.toEqual(coded('INVALID_PAYLOAD'))
        expect(app.errors).toEqual([])
        recovers = true
        expect(await app.create(Symbol())).toBe('fallback')
        expect(app.errors).toEqual([coded('INVALID_PAYLOAD')])
      },
    )

    test('tells onError of a job that is lost after its caller has stopped waiting', async () => {
      const app = await setUp()
      const body = gate()
      await app.listen()
      app.dispatcher.on('around:users.create', async (_event, next) => {
        await Promise.race([next(), Promise.reject(new Error('Too slow'))])
      })
      await expect(app.create(() => body.opened.then(() => Symbol()))).rejects.toThrow('Too slow')
      body.open()
      await eventually(() => app.errors).toEqual([coded('INVALID_PAYLOAD')])
    })

    test('on the old name of a renamed method keeps its stored jobs, and stores new ones', async () => {
      const before = await setUp()
      await before.listen({}, 'after:members.create')
      await before.dispatcher.hook('members.create', async (name: string) => name)('stored before')

      const app = await createApplication({ database: db().database }, before.name)
      const { dispatcher } = app
      class Members {
        async register(name: unknown) {
          return name
        }
      }
      Hookable('members', { dispatcher, renamed: { create: 'register' } })(Members)
      await app.listen({ concurrency: 1 }, 'after:members.create')
      await Promise.all([new Members().register('stored after'), app.queue.start()])

      await eventually(() => app.ran).toEqual(['stored before', 'stored after'])
      expect(app.jobs.map((job) => job.event)).toEqual(Array(2).fill('after:members.create'))
      dispatcher.on('error:members.register', (event) => void (event.result = 'fallback'))
      expect(await new Members().register(Symbol())).toBe('fallback')
      expect(app.errors).toEqual([coded('INVALID_PAYLOAD')])
    })

    test('is reloaded by aborting its signal, and the new code runs the waiting jobs', async () => {
      const app = await setUp()
      const [first, second] = [new AbortController(), new AbortController()]
      const versions: string[] = []
      await app.listen({ signal: first.signal, run: () => versions.push('old') })
      await app.create('waiting')
      first.abort()
      await app.listen({ signal: second.signal, run: () => versions.push('new') })
      await Promise.all([app.create('next'), app.queue.start()])
      await eventually(app.counts).toMatchObject({ waiting: 0, running: 0, completed: 2 })
      expect(versions).toEqual(['new', 'new'])
    })

    test('refuses bad options', async () => {
      const app = await setUp()
      const bad = [
        { name: '' },
        { name: undefined },
        { payload: undefined },
        { retries: -1 },
        { timeout: 0.5 },
        { concurrency: 0 },
        { batch: 3 },
        { priority: 'high' },
        { background: true },
        { retry: 1 },
      ]
      for (const options of bad) {
        const refusal = coded('INVALID_ARGUMENT', Object.keys(options)[0])
        await expect(app.listen(options as never)).rejects.toEqual(refusal)
      }
      await expect(app.listen({}, [])).rejects.toEqual(coded('INVALID_ARGUMENT'))
      await expect(app.queue.failed({ limit: 1001 })).rejects.toEqual(coded('INVALID_ARGUMENT'))
      await expect(app.queue.retry(1 as never)).rejects.toEqual(coded('INVALID_ARGUMENT'))
    })
  })
}
