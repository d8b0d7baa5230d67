// Runs the code of docs/recipes.md against the built package. check-docs.js checks its types.
import { spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { dispatcher, extend } from 'hookline'
import ts from 'typescript'
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest'
import { modulesOf } from './page-modules.js'
import { root } from './project.js'

// Inside the package, so that `hookline` resolves to dist/.
mkdirSync(join(root, '.scratch'), { recursive: true })
const folder = mkdtempSync(join(root, '.scratch', 'recipes-'))
const load = (name) => import(join(folder, `${name}.js`))

const refused = { code: 'GUARD_REFUSED' }
const fail = () => {
  throw new Error('Broken.')
}
const listen = (name, listener, options?) => {
  const remove = dispatcher.on(name, listener, options)
  onTestFinished(() => remove())
  return remove
}

beforeAll(() => {
  const compilerOptions = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ES2022 }
  for (const { name, text } of modulesOf(readFileSync(join(root, 'docs/recipes.md'), 'utf8'))) {
    // The last line lends a block the names of those above it. A recipe must import its own.
    const written = text.replace(/.*\n$/, '')
    writeFileSync(join(folder, `${name}.js`), ts.transpile(written, compilerOptions))
  }
})
afterAll(() => rmSync(folder, { recursive: true }))

async function setUpPosts() {
  const { currentUser, PostService } = await load('authorization')
  const as = (role, call) => currentUser.run({ id: `the ${role}`, role }, call)
  return { as, PostService, posts: new PostService() }
}

describe('authorization', () => {
  it('lets each role call only its methods, also when calls overlap', async () => {
    const { as, posts } = await setUpPosts()
    const saves = ['editor', 'reader', 'constructor'].map((it) => as(it, () => posts.save('1', it)))
    expect(await Promise.allSettled([...saves, posts.get('1')])).toMatchObject([
      { status: 'fulfilled' },
      ...Array(3).fill({ reason: refused }),
    ])
    expect(await as('reader', () => posts.get('1'))).toBe('editor')
  })

  it('closes a new method', async () => {
    const { as, posts, PostService } = await setUpPosts()
    const undo = extend(PostService, { methods: { async purge() {} } })
    onTestFinished(() => undo())
    await expect(as('editor', () => posts.purge())).rejects.toMatchObject(refused)
  })

  it('refuses although an earlier listener answers and stops', async () => {
    const { posts } = await setUpPosts()
    const answer = (event) => ((event.result = 'secret'), event.stopPropagation())
    listen('before:posts.get', answer, { priority: 9000 })
    await expect(posts.get('1')).rejects.toMatchObject(refused)
  })
})

describe('caching', () => {
  async function setUp() {
    const products = new (await load('caching')).ProductService()
    await products.save('1', { name: 'Lamp', cost: 5 })
    return { products, reads: vi.spyOn(products.rows, 'get') }
  }

  it('loads once, and gives each caller a copy', async () => {
    const { products, reads } = await setUp()
    const [first, second] = await Promise.all([products.get('1'), products.get('1')])
    first.name = 'Changed'
    expect([second.name, (await products.get('1')).name]).toEqual(['Lamp', 'Lamp'])
    expect(reads).toHaveBeenCalledOnce()
  })

  it('redacts a miss and a hit, and keeps the redaction out of the cache', async () => {
    const { products, reads } = await setUp()
    const remove = listen('after:products.get', ({ result }) => delete result.cost)
    expect(await products.get('1')).toEqual({ name: 'Lamp' })
    expect(await products.get('1')).toEqual({ name: 'Lamp' })
    remove()
    expect(await products.get('1')).toEqual({ name: 'Lamp', cost: 5 })
    expect(reads).toHaveBeenCalledOnce()
  })

  it('runs guards on a hit, also one that wraps the body', async () => {
    const { products } = await setUp()
    await products.get('1')
    listen('before:products.get', () => false, { guard: true, once: true, priority: -1 })
    await expect(products.get('1')).rejects.toMatchObject(refused)

    const wrap = (event) => {
      const { handler } = event
      event.handler = async (id) => fail(await handler(id))
    }
    listen('before:products.*', wrap, { guard: true, priority: 2000 })
    await expect(products.get('1')).rejects.toThrow('Broken.')
  })

  it('forgets on a save, even one that overtakes a load or then fails', async () => {
    const { products, reads } = await setUp()
    let finish
    reads.mockReturnValueOnce(new Promise((resolve) => (finish = resolve)))
    const slow = products.get('1')
    await vi.waitUntil(() => reads.mock.calls.length > 0)
    await products.save('1', { name: 'Desk' })
    finish({ name: 'Lamp' })
    await slow
    expect(await products.get('1')).toEqual({ name: 'Desk' })

    listen('after:products.save', fail, { priority: 20_000 })
    await expect(products.save('1', { name: 'Chair' })).rejects.toThrow('Broken.')
    expect(await products.get('1')).toEqual({ name: 'Chair' })
  })

  it('keeps no failure, nothing old, and no more than its size', async () => {
    const { products, reads } = await setUp()
    reads.mockImplementationOnce(fail)
    await expect(products.get('1')).rejects.toThrow('Broken.')
    await products.get('1')

    vi.setSystemTime(Date.now() + 60_000)
    onTestFinished(() => void vi.useRealTimers())
    await products.get('1')
    for (let id = 2; id <= 1001; id++) await products.get(`${id}`)
    await products.get('1')
    expect(reads.mock.calls.filter(([id]) => id === '1')).toHaveLength(4)
  })
})

describe('retry', () => {
  async function setUp(statuses) {
    const server = createServer((_, response) => response.writeHead(statuses.shift()).end('1.25'))
    await once(server.listen(0, '127.0.0.1'), 'listening')
    onTestFinished(() => void server.close().closeAllConnections())
    const rates = new (await load('retry')).RateService()
    return () => rates.get(`http://127.0.0.1:${server.address().port}`)
  }

  it('outlasts two outages', async () => {
    expect(await (await setUp([503, 503, 200]))()).toBe(1.25)
  })

  it.each([
    ['after three attempts', [503, 503, 503, 200], 'unavailable'],
    ['at once on any other error', [403, 200], 'status 403'],
  ])('gives up %s', async (_, statuses, message) => {
    await expect((await setUp(statuses))()).rejects.toThrow(message)
    expect(statuses).toEqual([200])
  })

  it('asks a guard that refuses only once', async () => {
    const guard = vi.fn(() => false)
    listen('before:rates.get', guard, { guard: true })
    await expect((await setUp([200]))()).rejects.toMatchObject(refused)
    expect(guard).toHaveBeenCalledOnce()
  })
})

describe('the time limit', () => {
  async function setUp(name, body) {
    const { limitTime, TimedOut } = await load('time-limit')
    const remove = limitTime(name, 1000)
    vi.useFakeTimers()
    onTestFinished(() => (remove(), void vi.useRealTimers()))
    return { call: dispatcher.hook(name, body, { async: true }), TimedOut }
  }
  const after = (milliseconds, value?) =>
    new Promise((resolve) => setTimeout(resolve, milliseconds, value))

  it('answers a call that is in time, and leaves no timer', async () => {
    const { call } = await setUp('limited.quick', async () => 'quick')
    expect([await call(), vi.getTimerCount()]).toEqual(['quick', 0])
  })

  it('aborts the signal, and never starts a body that is late', async () => {
    const body = vi.fn()
    const { call, TimedOut } = await setUp('limited.late', body)
    let signal
    listen('before:limited.late', (event) => ((signal = event.signal), after(1500)))
    const failure = call().catch((error) => error)
    await vi.advanceTimersByTimeAsync(2000)
    expect(await failure).toBeInstanceOf(TimedOut)
    expect([signal.aborted, body.mock.calls]).toEqual([true, []])
  })

  it("gives a retry its own answer, not the first attempt's late one", async () => {
    const body = vi.fn()
    body.mockImplementationOnce(() => after(1200, 'stale'))
    body.mockImplementationOnce(() => after(500, 'fresh'))
    const { call } = await setUp('limited.retried', body)
    listen('around:limited.retried', (_, next) => next().catch(next))
    const answer = call()
    await vi.advanceTimersByTimeAsync(2000)
    expect(await answer).toBe('fresh')
  })
})

describe('transactions', () => {
  async function setUp() {
    const { BookingService, connection } = await load('transactions')
    await connection().exec('DELETE FROM seats')
    const query = () => connection().query('SELECT guest || seat AS it FROM seats ORDER BY seat')
    const seats = async () => (await query()).rows.map(({ it }) => it)
    return { bookings: new BookingService(), seats }
  }
  afterAll(async () => (await load('transactions')).connection().close())

  it('commits or rolls back each of several overlapping calls as a whole', async () => {
    const { bookings, seats } = await setUp()
    const outcomes = await Promise.allSettled([
      bookings.bookAll('a', ['1', '2']),
      bookings.bookAll('b', ['3', '2']),
      bookings.book('c', '4'),
    ])
    expect(outcomes.map(({ reason }) => reason?.code)).toEqual([undefined, '23505', undefined])
    expect(await seats()).toEqual(['a1', 'a2', 'c4'])
  })

  it('keeps the write of a background listener that outlasts the commit', async () => {
    const { bookings, seats } = await setUp()
    const addGuide = () => call.then(() => bookings.book('guide', '2'))
    listen('after:bookings.bookAll', addGuide, { background: true })
    const call = bookings.bookAll('a', ['1'])
    await call
    await dispatcher.drain()
    expect(await seats()).toEqual(['a1', 'guide2'])
  })

  it('rolls back when an after listener throws, even if the call is recovered', async () => {
    const { bookings, seats } = await setUp()
    listen('after:bookings.bookAll', fail)
    await expect(bookings.bookAll('a', ['1'])).rejects.toThrow('Broken.')
    listen('error:bookings.bookAll', (event) => (event.result = 'later'))
    expect(await bookings.bookAll('a', ['2'])).toBe('later')
    expect(await seats()).toEqual([])
  })
})

describe('the audit log', () => {
  async function setUp() {
    const logs = mkdtempSync(join(folder, 'logs-'))
    const file = join(logs, 'audit.jsonl')
    const remove = (await load('audit')).auditTo(file)
    onTestFinished(() => remove())
    return { ...(await setUpPosts()), file, breakLog: () => rmSync(logs, { recursive: true }) }
  }

  it('records who did what and how it ended, and no text', async () => {
    const { as, posts, file } = await setUp()
    await as('editor', () => posts.save('1', 'secret'))
    await expect(posts.save('2\n', 'secret')).rejects.toMatchObject(refused)
    listen('after:posts.get', fail)
    await expect(as('reader', () => posts.get('1'))).rejects.toThrow('Broken.')

    const log = readFileSync(file, 'utf8')
    const lines = log.match(/.+/g).map((line) => JSON.parse(line))
    expect(lines).toMatchObject([
      { user: 'the editor', action: 'posts.save', id: '1' },
      { call: lines[0].call, outcome: 'done' },
      { user: null, action: 'posts.save', id: '2\n' },
      { call: lines[2].call, outcome: 'refused' },
      { user: 'the reader', action: 'posts.get', id: '1' },
      { call: lines[4].call, outcome: 'failed' },
    ])
    expect(log).not.toMatch(/secret|Broken/)
  })

  it('reports a lost outcome, and runs no call that it cannot log', async () => {
    const { as, posts, breakLog } = await setUp()
    const reported = vi.spyOn(console, 'error').mockImplementation(() => {})
    onTestFinished(() => reported.mockRestore())
    const saved = vi.fn(breakLog)
    listen('after:posts.save', saved)

    await as('editor', () => posts.save('1', 'a'))
    expect(reported.mock.calls.flat()).toContainEqual(expect.objectContaining({ code: 'ENOENT' }))
    await expect(as('editor', () => posts.save('1', 'b'))).rejects.toThrow('ENOENT')
    expect(saved).toHaveBeenCalledOnce()
  })
})

describe('the plugin system', () => {
  it('installs and uninstalls', async () => {
    const { comments, install } = await load('host')
    const uninstall = install((await load('smileys')).smileys)
    expect(comments.format('Hello :)')).toBe('Hello 🙂')
    uninstall()
    expect(comments.format('Hello :)')).toBe('Hello :)')
  })

  it.each([
    ['throws', fail, 'Broken.'],
    ['misspells a name', (own) => own.on('after:comments.fromat', fail), 'comments.format'],
  ])('keeps nothing of a plugin that %s', async (_, mistake, message) => {
    const { comments, install } = await load('host')
    const { smileys } = await load('smileys')
    const setUp = (own) => (smileys.setUp(own), mistake(own))
    expect(() => install({ name: 'bad', setUp })).toThrow(message)
    expect(comments.format(':)')).toBe(':)')
  })
})

it("passes the page's own test, which fails once the listener is broken", () => {
  const args = ['--test-reporter=tap', join(folder, 'welcome.test.js')]
  const run = () => spawnSync(process.execPath, args, { encoding: 'utf8' }).stdout
  expect(run()).toContain('# pass 1\n# fail 0')

  const file = join(folder, 'welcome.js')
  writeFileSync(file, readFileSync(file, 'utf8').replace('result.email', 'result.name'))
  expect(run()).toContain('# pass 0\n# fail 1')
})
