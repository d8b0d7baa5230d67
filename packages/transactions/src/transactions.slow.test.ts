// Each ORM is tested in the queue's orms.slow.test.ts.
import { EventDispatcher, type HookEvent } from '@hookline/core'
import { createQueue } from '@hookline/queue'
import { startPostgres, type Postgres } from '@hookline/test-tools'
import { drizzle } from 'drizzle-orm/node-postgres'
import pg from 'pg'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { createTransactions, type TransactionsOptions } from './index.ts'

let server: Postgres
let pool: pg.Pool
beforeAll(async () => {
  server = await startPostgres()
  pool = new pg.Pool({ connectionString: server.url })
  await pool.query('CREATE TABLE notes (text text UNIQUE DEFERRABLE INITIALLY DEFERRED)')
})
afterAll(() => pool.end().then(() => server.stop()))

const coded = (code: string, text = '') =>
  expect.objectContaining({ code, message: expect.stringContaining(text) })
const fail = () => Promise.reject(new Error('Broken'))
const recover = (event: HookEvent) => void (event.result = 'recovered')
const notes = async () =>
  (await pool.query('SELECT text FROM notes ORDER BY text')).rows.map(({ text }) => text)

function gate() {
  let open = () => {}
  const opened = new Promise<void>((resolve) => (open = resolve))
  return { open, opened }
}

/** `outer` and `inner` are wrapped hook points that run the function they get. */
async function setUp({ withQueue = false } = {}) {
  await pool.query('TRUNCATE notes; DROP SCHEMA IF EXISTS pgboss CASCADE')
  const errors: unknown[] = []
  const dispatcher = new EventDispatcher({ onError: (error) => errors.push(error) })
  const queue = withQueue ? await createQueue({ dispatcher, database: pool }) : undefined
  onTestFinished(() => queue?.stop())
  await queue?.on('mail', { name: 'mail', payload: () => 0, run() {} })

  const db = drizzle(pool)
  const transactions = createTransactions({
    dispatcher,
    queue,
    begin: (work) => db.transaction(work),
  })
  const point = (name: string) => dispatcher.hook(name, async (work: () => unknown) => work())
  return {
    ...transactions,
    dispatcher,
    errors,
    outer: point('notes.outer'),
    inner: point('notes.inner'),
    remove: transactions.wrap('notes.*'),
    async write(text: string) {
      await (transactions.current() ?? db).execute(`INSERT INTO notes VALUES ('${text}')`)
    },
    mail: () => dispatcher.dispatchAsync('mail'),
    jobs: async () => (await queue?.counts())?.[0]?.waiting,
  }
}

/** A time limit outside the transaction, which ends when `limit` resolves. */
const timeLimit = (limit: Promise<void>) => async (_event: unknown, next: () => unknown) => {
  await Promise.race([next(), limit.then(() => Promise.reject(new Error('Too slow')))])
}

describe('a wrapped call', () => {
  test('opens a transaction that inner calls and run() join, and gives its result', async () => {
    const { outer, inner, run, write, current } = await setUp()
    const result = await outer(async () => {
      await inner(() => write('a'))
      expect(await notes()).toEqual([])
      return (await run(() => [current()]))[0] === current()
    })
    expect([result, current(), await notes()]).toEqual([true, undefined, ['a']])
  })

  test('rolls back when it or an after listener throws', async () => {
    const { outer, inner, run, write, dispatcher } = await setUp()
    await expect(run(() => inner(() => write('a')).then(fail))).rejects.toThrow('Broken')
    dispatcher.on('after:notes.outer', fail)
    await expect(outer(() => write('b'))).rejects.toThrow('Broken')
    expect(await notes()).toEqual([])
  })

  test('rolls back when it is recovered, and gives the recovered result, even if wrapped twice', async () => {
    const { outer, inner, wrap, write, dispatcher } = await setUp()
    wrap('notes.outer')
    dispatcher.on('error:notes.outer', recover)
    expect(await outer(() => write('a').then(fail))).toBe('recovered')
    expect(await outer(() => write('b').then(() => inner(fail)))).toBe('recovered')
    expect(await notes()).toEqual([])
  })

  test.each(['recovered', 'caught'])('throws, naming a joined call that was %s', async (how) => {
    const { outer, inner, write, dispatcher } = await setUp()
    if (how === 'recovered') dispatcher.on('error:notes.inner', recover)
    const call = outer(() => inner(() => write('a').then(fail)).catch(() => {}))
    await expect(call).rejects.toEqual(coded('ROLLED_BACK', 'notes.inner failed'))
    await expect(call).rejects.toHaveProperty('cause.message', 'Broken')
    expect(await notes()).toEqual([])
  })

  test('commits only when a joined call that it did not await has ended', async () => {
    const { outer, inner, write } = await setUp()
    await outer(() => void inner(() => write('a').then(() => write('b'))))
    expect(await notes()).toEqual(['a', 'b'])
  })

  test('throws if the commit fails', async () => {
    const { outer, write, onCommit } = await setUp()
    const ran: string[] = []
    const call = outer(async () => {
      onCommit(() => ran.push('callback'))
      await write('a').then(() => write('a'))
    })
    await expect(call).rejects.toHaveProperty('cause.code', '23505')
    expect(ran).toEqual([])
  })

  test('gets a new transaction for each attempt of a retry outside it', async () => {
    const { outer, write, dispatcher } = await setUp()
    dispatcher.on('around:notes.outer', (_event, next) => next().catch(next), { priority: 1 })
    let attempt = 0
    await outer(() => write(`attempt ${++attempt}`).then(() => attempt === 1 && fail()))
    expect(await notes()).toEqual(['attempt 2'])
  })

  test('is listed with its line and options, until it is removed', async () => {
    const { dispatcher, remove, wrap, outer, current } = await setUp()
    remove()
    expect(await outer(current)).toBeUndefined()
    wrap(['notes.outer'], { priority: 5 })
    expect(dispatcher.getListeners('around:notes.outer')).toMatchObject([
      { name: 'transaction', priority: 5, source: expect.stringContaining('transactions.slow') },
    ])
  })

  test('of a synchronous method is refused before its body runs', async () => {
    const { dispatcher } = await setUp()
    const count = dispatcher.hook('notes.count', () => expect.unreachable())
    expect(count).toThrow(coded('ASYNC_LISTENER'))
  })
})

describe('code that outlives its transaction', () => {
  test.each([1, -1])('cannot write after a time limit of priority %i', async (priority) => {
    const { outer, inner, write, mail, jobs, dispatcher } = await setUp({ withQueue: true })
    const [limit, resume] = [gate(), gate()]
    dispatcher.on('around:notes.outer', timeLimit(limit.opened), { priority })
    let late: Promise<unknown> | undefined
    const call = outer(async () => {
      await write('early')
      limit.open()
      late = resume.opened.then(() => Promise.allSettled([write('late'), inner(() => {}), mail()]))
      await late
    })
    await expect(call).rejects.toThrow('Too slow')
    // The body still hangs, and its connection is given back all the same.
    await expect.poll(() => pool.totalCount - pool.idleCount, { timeout: 30_000 }).toBe(0)
    resume.open()

    expect(await late).toMatchObject(Array(3).fill({ reason: coded('NO_TRANSACTION') }))
    expect([await notes(), await jobs()]).toEqual([[], 0])
  })

  test('in a joined call past its time limit keeps the outer call from committing', async () => {
    const { outer, inner, write, dispatcher } = await setUp()
    const limit = gate()
    dispatcher.on('around:notes.inner', timeLimit(limit.opened), { priority: 1 })
    const hang = () =>
      write('half')
        .then(limit.open)
        .then(() => gate().opened)
    const call = outer(() => inner(hang).catch(() => {}))
    await expect(call).rejects.toEqual(coded('ROLLED_BACK', 'notes.inner'))
    expect(await notes()).toEqual([])
  })

  test.each([
    [2, 'fulfilled', ['attempt 2']],
    [-2, 'rejected', []],
  ])('is never committed by a retry of priority %i', async (priority, status, kept) => {
    const { outer, write, dispatcher } = await setUp()
    const limit = gate()
    let attempt = 0
    dispatcher.on('around:notes.outer', (_event, next) => next().catch(next), { priority })
    dispatcher.on('around:notes.outer', timeLimit(limit.opened), {
      priority: priority - 1,
      when: () => attempt === 0,
    })
    const [outcome] = await Promise.allSettled([
      outer(async () => {
        await write(`attempt ${++attempt}`)
        limit.open()
        if (attempt === 1) await gate().opened
      }),
    ])
    expect([outcome.status, await notes()]).toEqual([status, kept])
    if (outcome.status === 'rejected')
      expect(outcome.reason).toEqual(coded('ROLLED_BACK', 'priority'))
  })

  test('is on its own after a commit', async () => {
    const { outer, inner, write, current, mail, jobs } = await setUp({ withQueue: true })
    const resume = gate()
    let late: Promise<unknown> | undefined
    await outer(() => {
      late = resume.opened.then(async () => {
        await Promise.all([write('alone'), mail()])
        return [current(), Boolean(await inner(async () => (await mail(), current())))]
      })
    })
    resume.open()
    expect(await late).toEqual([undefined, true])
    expect([await notes(), await jobs()]).toEqual([['alone'], 2])
  })

  test('waits for a commit that is under way before it opens its own', async () => {
    const [committing, commit] = [gate(), gate()]
    let opened = 0
    const { run, current } = createTransactions<number>({
      begin: (work) =>
        work(++opened)
          .then(committing.open)
          .then(() => commit.opened),
    })
    let late: Promise<unknown> | undefined
    await run(() => {
      late = committing.opened.then(() => {
        const own = run(current)
        commit.open()
        expect(current).toThrow(coded('NO_TRANSACTION', 'is ending'))
        return own
      })
    })
    expect(await late).toBe(2)
  })
})

describe('a background listener', () => {
  test('keeps its writes and jobs, whether it runs before or after the rollback', async () => {
    const app = await setUp({ withQueue: true })
    const [started, ended] = [gate(), gate()]
    async function listener() {
      await Promise.all([app.write('before'), app.mail()])
      started.open()
      await ended.opened
      await Promise.all([app.write('after'), app.mail(), app.inner(() => app.write('wrapped'))])
    }
    app.dispatcher.on('before:notes.outer', listener, { background: true })
    const call = app.outer(() =>
      app
        .mail()
        .then(() => started.opened)
        .then(fail),
    )
    await expect(call).rejects.toThrow('Broken')
    ended.open()
    await app.dispatcher.drain()

    expect([await notes(), await app.jobs(), app.errors]).toEqual([
      ['after', 'before', 'wrapped'],
      2,
      [],
    ])
  })

  test.each([
    ['commits', () => {}, ['early', 'late']],
    ['rolls back', fail, []],
  ])('follows a transaction that %s with onCommit', async (_, body, expected) => {
    const { outer, onCommit, dispatcher } = await setUp()
    const [ran, ended] = [[] as string[], gate()]
    async function listener() {
      onCommit(() => ran.push('early'))
      await ended.opened
      onCommit(() => ran.push('late'))
    }
    dispatcher.on('before:notes.outer', listener, { background: true })
    await Promise.allSettled([outer(body)])
    ended.open()
    await dispatcher.drain()
    expect(ran).toEqual(expected)
  })
})

describe('onCommit', () => {
  test('runs callbacks in order, outside the transaction, before the call returns', async () => {
    const { outer, inner, write, onCommit, current, errors, mail, jobs } = await setUp({
      withQueue: true,
    })
    const seen: unknown[] = []
    await outer(async () => {
      onCommit(async () => seen.push(await notes(), current()))
      await inner(() => onCommit(fail))
      onCommit(() => mail().then(() => seen.push('last')))
      await write('a')
    })
    expect([seen, errors, await jobs()]).toEqual([
      [['a'], undefined, 'last'],
      [new Error('Broken')],
      1,
    ])
  })

  test('runs a callback at once where there is no transaction', async () => {
    const { onCommit, errors } = await setUp()
    const ran: string[] = []
    onCommit(() => ran.push('now'))
    expect(ran).toEqual(['now'])
    onCommit(fail)
    await expect.poll(() => errors).toEqual([new Error('Broken')])
  })
})

describe('begin', () => {
  const runWith = (begin: TransactionsOptions<unknown>['begin'], work: () => unknown) =>
    createTransactions({ begin }).run(work)

  test('may run the work again, and only the last run commits', async () => {
    const { run, current, onCommit } = createTransactions({
      begin: (work) => work(1).then(() => work(2)),
    })
    const committed: unknown[] = []
    await run(() => onCommit(committed.push.bind(committed, current())))
    expect(committed).toEqual([2])
  })

  test('cannot hide a failure, or end before the work', async () => {
    await expect(runWith((work) => work(1).catch(() => {}), fail)).rejects.toThrow('Broken')
    const refusal = coded('NO_TRANSACTION', 'must call and await')
    await expect(runWith(async () => {}, fail)).rejects.toEqual(refusal)
    await expect(
      runWith(
        async (work) => void work(1),
        () => gate().opened,
      ),
    ).rejects.toEqual(refusal)
  })

  test('of one database leaves the transaction of another alone', async () => {
    const first = createTransactions({ begin: (work) => work('first') })
    const second = createTransactions({ begin: (work) => work('second') })
    const both = () => [first.current(), second.current()]
    expect(await first.run(async () => [both(), await second.run(both)])).toEqual([
      ['first', undefined],
      ['first', 'second'],
    ])
  })
})

test('bad arguments are refused', async () => {
  const { wrap, run, onCommit } = await setUp()
  const begin = async () => {}
  const mistakes = [
    () => createTransactions({} as never),
    () => createTransactions({ begin, queue: Promise.resolve() as never }),
    () => createTransactions({ begin, dispatcher: {} as never }),
    () => wrap('around:notes.outer'),
    () => wrap([]),
    () => wrap('notes.outer', { background: true } as never),
    () => wrap('notes.outer', null as never),
    () => onCommit('later' as never),
  ]
  for (const mistake of mistakes) expect(mistake).toThrow(coded('INVALID_ARGUMENT'))
  await expect(run(Promise.resolve() as never)).rejects.toEqual(coded('INVALID_ARGUMENT'))
})
