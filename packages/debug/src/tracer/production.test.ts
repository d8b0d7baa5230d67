// What the tracer must answer while it stays on: the slow call, the hung one and the rare failure.
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { createApi, NotFound } from '@hookline/rest'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { fail, gate, outline, setUp, turn } from './testing.ts'

const idle = () => {}
const names = (calls) => calls.map(({ name }) => name)

/** A clock that moves only when a listener says so. */
function stopClock() {
  let now = 0
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now)
  onTestFinished(() => clock.mockRestore())
  return (milliseconds) => void (now += milliseconds)
}

describe('options', () => {
  test('`only` records what matches, and nests it across what does not', () => {
    const { dispatcher, tracer, find } = setUp({ only: ['users.*', 'joined'] })
    const check = dispatcher.hook('health.check', () => dispatcher.dispatch('joined'))
    dispatcher.on('after:users.find', () => check(), { name: 'traced' })
    dispatcher.on('before:health.check', idle, { name: 'untraced' })
    find()
    dispatcher.dispatch('left')

    expect(tracer.calls()).toMatchObject([{ steps: [{}, { calls: [{ name: 'joined' }] }] }])
    expect([names(tracer.called()), tracer.notCalled()]).toEqual([['traced'], []])
  })

  test('with `changes` off no value is read, until it is assigned', () => {
    const { dispatcher, tracer, find, last } = setUp({ changes: false })
    dispatcher.on('before:users.find', ({ args }) => void args[0].count++, { name: 'count' })
    const user = { count: 0 }
    const keys = vi.spyOn(Object, 'keys')
    onTestFinished(() => keys.mockRestore())
    find(user)
    expect(keys.mock.calls.flat()).not.toContain(user)
    expect([tracer.changes, last().uncompared]).toEqual([false, true])
    expect(outline(last())[0]).toBe('before count: returned')

    tracer.changes = true
    find(user)
    expect(keys.mock.calls.flat()).toContain(user)
    expect(last().uncompared).toBeUndefined()
    expect(outline(last())[0]).toBe('before count: returned args[0].count')
    expect(() => (tracer.changes = 'yes')).toThrow(/must be true or false/)
  })

  test.each([{ only: 'users.*' }, { only: ['before:users.*'] }, { changes: 0 }])(
    '%o is refused',
    (options) => expect(() => setUp(options)).toThrow(/Option "(only|changes)"/),
  )

  test('a change between two steps is blamed on neither', () => {
    const { dispatcher, find, last } = setUp()
    dispatcher.on('before:users.find', idle, { name: 'first' })
    dispatcher.on('before:users.find', idle, { when: ({ args }) => ++args[0].seen > 0 })
    find({ seen: 0 })
    expect(last().steps.flatMap(({ changes }) => changes)).toEqual([])
  })
})

test('a change while the call waits for an assigned result is blamed on no listener', async () => {
  const { dispatcher, create, last } = setUp()
  dispatcher.on('before:users.create', (event) => {
    event.result = turn().then(() => event.args[0].seen++)
  })
  dispatcher.on('before:users.create', idle)
  await create({ seen: 0 })
  expect(last().steps.flatMap(({ changes }) => changes.map(({ path }) => path))).toEqual(['result'])
})

describe('failed()', () => {
  test('keeps one failure through 10,000 later calls, with the line that threw', () => {
    const { dispatcher, tracer, find } = setUp({ changes: false })
    dispatcher.on('before:users.find', ({ args }) => args[0] === 'bad' && fail())
    expect(() => find('bad')).toThrow(RangeError)
    for (let call = 0; call < 10_000; call++) find()

    const error = { name: 'RangeError', source: expect.stringMatching(/\/testing\.ts:\d+:\d+$/) }
    expect(tracer.failed()).toMatchObject([{ id: 1, failed: true, error, steps: [{ error }, {}] }])
    expect(tracer.calls().some(({ failed }) => failed)).toBe(false)
  })

  test('counts a nested call and a background listener, once, but no recovery', async () => {
    const { dispatcher, tracer, create } = setUp()
    const risky = dispatcher.hook('risky.run', fail)
    dispatcher.hook('catcher.run', () => [1, 2].forEach(() => expect(risky).toThrow()))()
    dispatcher.on('error:saved.run', (event) => void (event.result = null))
    dispatcher.hook('saved.run', fail)()
    dispatcher.on('after:users.create', () => turn().then(fail), { background: true })
    await create()
    expect(names(tracer.failed())).toEqual(['catcher.run'])

    await dispatcher.drain()
    expect(tracer.failed()).toMatchObject([{}, { name: 'users.create', outcome: 'returned' }])
  })

  test('keeps a 500 through a flood of 404s, and the latest of those', async () => {
    const { dispatcher, tracer } = setUp({ changes: false, limit: 3 })
    const api = createApi({ dispatcher, onError: idle })
    const missing = () => Promise.reject(new NotFound())
    const find = dispatcher.hook('songs.find', missing)
    // Its first error is that of the flood.
    api.endpoint('/broken', { get: () => find().catch(fail) })
    api.endpoint('/missing', { get: () => find() })
    const get = (path) => api.fetch(new Request(`http://localhost${path}`))
    await get('/broken')
    await Promise.all(Array.from({ length: 50 }, () => get('/missing')))
    await get('/missing')

    expect(tracer.failed().map(({ request }) => request.status)).toEqual([500, 404, 404])
    expect(tracer.failed().at(-1)).toEqual(tracer.calls().at(-1))
  })

  test('drops the oldest when no error is commoner than another', () => {
    const { dispatcher, tracer } = setUp({ limit: 2 })
    const refuse = dispatcher.hook('risky.run', (code) => {
      throw Object.assign(new Error(), { code })
    })
    for (const code of [1, 2, 3, 4]) expect(() => refuse(code)).toThrow()
    expect(tracer.failed().map(({ error }) => error.code)).toEqual([3, 4])
  })

  test('counts a nested call that the trace had no room for', () => {
    const { dispatcher, tracer, find } = setUp()
    const risky = dispatcher.hook('risky.run', fail)
    dispatcher.hook('import.run', () => {
      for (let row = 0; row < 600; row++) find()
      expect(risky).toThrow()
    })()
    expect(names(tracer.failed())).toEqual(['import.run'])
  })

  test.each([
    [
      'a driver',
      '\n    at q (/a/node_modules/pg/x.js:1:2)\n    at async /a/b.js:3:4',
      '/a/b.js:3:4',
    ],
    ['only a driver', '\n    at q (/a/node_modules/pg/x.js:1:2)', '/a/node_modules/pg/x.js:1:2'],
    ['a URL', '\n    at x (node:fs:1:2)\n    at y (file:///a%20(b)/c.js:5:6)', '/a (b)/c.js:5:6'],
    ['no frame', '', undefined],
  ])('finds the line in a stack with %s, and never in the message', async (_, frames, source) => {
    const { create, last } = setUp()
    const error = new Error('no user\n    at hunter2:1:1\n')
    error.stack = `Error: ${error.message}${frames}`
    await create(Promise.reject(error)).catch(idle)
    expect(last().error.source).toBe(source)
  })

  test('takes no line from a message that was added to after the stack was written', async () => {
    const { create, last } = setUp()
    const error = new Error('no user\n    at hunter2:1:1')
    error.stack = `Error: ${error.message}\n    at find (/a/b.js:3:4)`
    error.message = `Signing in: ${error.message}`
    await create(Promise.reject(error)).catch(idle)
    expect(last().error.source).toBe('/a/b.js:3:4')
  })
})

test('slowest() keeps a call that quick ones overtook, slowest first and up to the limit', async () => {
  const spend = stopClock()
  const { dispatcher, tracer, create, find } = setUp({ limit: 3 })
  dispatcher.on('before:users.find', ({ args }) => spend(args[0]))
  const { opened, open } = gate()
  const slow = create(opened)
  for (const duration of [1, 7, 2, 9, 3, 0]) find(duration)
  open()
  await slow

  expect(tracer.slowest().map(({ duration }) => duration)).toEqual([22, 9, 7])
  expect(names(tracer.calls())).not.toContain('users.create')
})

describe('running()', () => {
  test('shows the listener that a call waits for, and for how long', async () => {
    const spend = stopClock()
    const { dispatcher, tracer, create, find } = setUp({ limit: 2 })
    const { opened, open } = gate()
    dispatcher.on('before:users.create', () => spend(5), { name: 'quick' })
    dispatcher.on('before:users.create', () => opened, { name: 'lock' })
    const waiting = create()
    for (let call = 0; call < 10; call++) find()
    spend(60_000)

    const lock = { listener: { name: 'lock' }, outcome: 'running', elapsed: 60_000 }
    expect(tracer.running()).toMatchObject([{ elapsed: 60_005, steps: [{ duration: 5 }, lock] }])
    open()
    await waiting
    expect(tracer.running()).toEqual([])
    expect(tracer.slowest()[0].elapsed).toBeUndefined()
  })

  test('keeps a call while its background listener runs, after those that have not ended', async () => {
    const spend = stopClock()
    const { dispatcher, tracer, create, find } = setUp()
    const { opened, open } = gate()
    dispatcher.on('after:users.find', () => opened, { name: 'mail', background: true })
    dispatcher.on('after:users.find', idle, { background: true })
    find()
    void create(new Promise(idle))
    spend(60_000)

    const mail = { listener: { name: 'mail' }, elapsed: 60_000 }
    expect(tracer.running()).toMatchObject([
      { name: 'users.create' },
      { name: 'users.find', outcome: 'returned', steps: [{}, mail, {}] },
    ])
    open()
    await dispatcher.drain()
    expect(names(tracer.running())).toEqual(['users.create'])
  })

  test('finds the one that hangs among more running calls than it lists', async () => {
    const { tracer, create } = setUp({ limit: 5 })
    const { opened, open } = gate()
    const busy = Array.from({ length: 500 }, () => create(opened))
    void create(new Promise(idle))
    expect(tracer.running().map(({ id }) => id)).toEqual([1, 2, 3, 4, 5])
    open()
    await Promise.all(busy)
    expect(tracer.running()).toMatchObject([{ id: 501 }])
  })

  test.each([false, true])('holds no argument of a hung call (changes: %s)', async (changes) => {
    setFlagsFromString('--expose-gc')
    const { tracer, create } = setUp({ changes })
    const hang = (argument) => (void create(argument), new WeakRef(argument))
    const held = hang(new Promise(idle))
    await turn()
    runInNewContext('gc')()
    expect([held.deref(), tracer.running().length]).toEqual([undefined, 1])
  })
})

test('reset() empties every list', () => {
  const { dispatcher, tracer, create } = setUp()
  expect(dispatcher.hook('risky.run', fail)).toThrow()
  void create(new Promise(idle))
  const sizes = () => [tracer.failed(), tracer.slowest(), tracer.running()].map((it) => it.length)
  expect(sizes()).toEqual([1, 1, 1])
  tracer.reset()
  expect(sizes()).toEqual([0, 0, 0])
})

describe('called()', () => {
  test.each([0.0001, 0.03, 1, 250, 100_000])('gives percentiles within 10%% at %d ms', (unit) => {
    const spend = stopClock()
    const { dispatcher, tracer, find } = setUp({ changes: false })
    dispatcher.on('before:users.find', ({ args }) => spend(args[0] * unit))
    for (let run = 200; run > 0; run--) find(run)

    const [row] = tracer.called()
    for (const [key, exact] of Object.entries({ p50: 100, p95: 190, p99: 198, max: 200 })) {
      expect(Math.abs(row[key] / (exact * unit) - 1), key).toBeLessThan(0.1)
    }
  })

  test('blames the listener that threw or refused, and not the one around it', async () => {
    const { dispatcher, tracer, create } = setUp()
    dispatcher.on('around:users.create', (_, next) => next(), { name: 'timing' })
    dispatcher.on('before:users.create', ({ args }) => args[0] > 1, { name: 'guard', guard: true })
    dispatcher.on('after:users.create', ({ args }) => args[0] === 2 && fail(), { name: 'audit' })
    for (const input of [0, 1, 2, 3]) await create(input).catch(idle)

    const failures = tracer.called().map(({ name, failures }) => `${name} ${failures}`)
    expect(failures).toEqual(['timing 0', 'guard 2', 'audit 1'])
  })

  test('gives zeros for a listener whose first run has not ended', () => {
    const { dispatcher, tracer, create } = setUp()
    dispatcher.on('before:users.create', () => new Promise(idle))
    void create()
    expect(tracer.called()).toMatchObject([{ count: 1, max: 0, p50: 0, p99: 0 }])
  })
})

test('the late steps of an attempt that was given up are marked, and skip nothing', async () => {
  const { dispatcher, last } = setUp()
  const [first, second] = [gate(), gate()]
  const waits = [first.opened, second.opened]
  const load = dispatcher.hook('rates.load', async () => waits.shift())
  dispatcher.on('around:rates.load', (_, next) => next().catch(next), { name: 'retry' })
  const limit = (_, next) => (waits.length > 1 ? Promise.race([next(), turn().then(fail)]) : next())
  dispatcher.on('around:rates.load', limit)
  dispatcher.on('after:rates.load', second.open, { name: 'audit' })
  const loading = load()
  await vi.waitFor(() => expect(waits).toEqual([]))
  first.open()
  await loading

  const tail = last().steps.slice(-3)
  expect(tail.map(({ phase, outcome, givenUp }) => [phase, outcome, givenUp])).toEqual([
    ['body', 'returned', undefined],
    ['after', 'returned', true],
    ['after', 'returned', undefined],
  ])
})

describe.each([false, true])("a listener's stack, with changes: %s,", (changes) => {
  const tenFrames = () => new Error().stack.split('\n').slice(2, 12).join('\n')

  test.each(['around', 'before', 'after'])('has the caller within ten frames in %s', (phase) => {
    const { dispatcher, find } = setUp({ changes })
    const stacks = []
    dispatcher.on(`${phase}:*`, (_, next) => (stacks.push(tenFrames()), next?.()))
    dispatcher.on('saved', () => void stacks.push(tenFrames()))
    const save = dispatcher.hook('users.save', idle, { async: true })
    const theCaller = () => void (find(), save(), dispatcher.dispatch('saved'))
    theCaller()
    expect(stacks).toEqual(Array(3).fill(expect.stringContaining('theCaller')))
  })

  test('has the caller after an await', async () => {
    const { dispatcher, create } = setUp({ changes })
    let stack
    dispatcher.on('after:users.create', async () => {
      await turn()
      stack = tenFrames()
    })
    await (async function theCaller() {
      await create()
    })()
    expect(stack).toContain('theCaller')
  })
})

test('a request shows its verb, declared path and status, and nothing that the client sent', async () => {
  const { dispatcher, tracer } = setUp({ changes: false })
  const api = createApi({ dispatcher, onError: idle })
  const answers = { ok: () => 1, gone: () => Promise.reject(new NotFound()), unsendable: () => 1n }
  api.endpoint('/songs/:id', { get: ({ params }) => answers[params.id](), delete: idle })
  const send = (method, path) => api.fetch(new Request(`http://localhost${path}`, { method }))
  for (const id of Object.keys(answers)) await send('GET', `/songs/${id}`)
  await send('DELETE', '/songs/hunter2')
  await send('POST', '/hunter2')

  const path = '/songs/:id'
  expect(tracer.calls().map(({ request }) => request)).toEqual([
    ...[200, 404, 500].map((status) => ({ verb: 'GET', path, status })),
    { verb: 'DELETE', path, status: 204 },
    { verb: 'POST', status: 404 },
  ])
})
