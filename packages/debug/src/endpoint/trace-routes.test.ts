import { once } from 'node:events'
import { createServer } from 'node:http'
import { getRequestListener } from '@hono/node-server'
import { EventDispatcher } from '@hookline/core'
import { createApi } from '@hookline/rest'
import compression from 'compression'
import express from 'express'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { createDebugHandler } from '../index.ts'
import { gate, setUp } from '../tracer/testing.ts'

const token = crypto.randomUUID()
const headers = { Authorization: `Bearer ${token}` }

function serve(options) {
  const handler = createDebugHandler({ token, ...options })
  return (path, init = {}) =>
    handler(new Request(`http://localhost/_hooks${path}`, { headers, ...init }))
}

/** Gives `[name, data]` for each event, a comment as it is, and `undefined` at the end. */
function reader(response) {
  const chunks = response.body.pipeThrough(new TextDecoderStream()).getReader()
  onTestFinished(() => chunks.cancel().catch(() => {}))
  let text = ''
  return async () => {
    while (!text.includes('\n\n')) {
      const { done, value } = await chunks.read()
      if (done) return undefined
      text += value
    }
    const [block] = text.split('\n\n', 1)
    text = text.slice(block.length + 2)
    const [, name, data] = /^event: (\w+)\ndata: (.*)$/.exec(block) ?? []
    return name ? [name, JSON.parse(data)] : block
  }
}

function fakeTimers() {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval'] })
  onTestFinished(() => vi.useRealTimers())
}

test.each(['/traces', '/traces/failed', '/traces/listeners', '/tracer', '/stream'])(
  '%s needs the token, and is read-only',
  async (path) => {
    const send = serve({ tracer: setUp().tracer })
    expect((await send(path, { headers: {} })).status).toBe(401)
    expect((await send(path, { method: 'POST' })).status).toBe(405)
  },
)

test.each([
  [{ tracer: {} }, /is no tracer/],
  [{ dispatcher: new EventDispatcher() }, /another dispatcher/],
  [{ tracers: [] }, /"tracers" is no option/],
])('the handler refuses the options %#', (options, message) => {
  expect(() => serve({ tracer: setUp().tracer, ...options })).toThrow(
    expect.objectContaining({ code: 'INVALID_ARGUMENT', message: expect.stringMatching(message) }),
  )
})

describe('/traces', () => {
  test("gives the tracer's four lists", async () => {
    const { dispatcher, tracer, find, create } = setUp()
    dispatcher.on('before:users.find', function ran() {})
    dispatcher.on('error:users.find', function waits() {})
    find({ password: 'hunter2' })
    await create()

    const text = await (await serve({ tracer })('/traces')).text()
    expect(JSON.parse(text)).toMatchObject({
      calls: tracer.calls(),
      called: [{ name: 'ran' }],
      notCalled: [{ name: 'waits' }],
      orphaned: ['users.create'],
    })
    expect(text).not.toContain('hunter2')
  })

  test('has a route for each list of calls, and one for the tallies alone', async () => {
    const { dispatcher, tracer, find, create } = setUp()
    dispatcher.on('before:users.find', ({ args }) => args[0], { guard: true })
    void create(new Promise(() => {}))
    find(true)
    expect(() => find(false)).toThrow()
    const send = serve({ tracer })
    const read = async (path) => (await send(`/traces/${path}`)).json()
    const ids = async (path) => (await read(path)).map(({ id }) => id)

    const lists = ['recent', 'recent?limit=2', 'failed', 'running']
    expect(await Promise.all(lists.map(ids))).toEqual([[1, 2, 3], [2, 3], [3], [1]])
    expect(await read('slowest?limit=1')).toEqual([tracer.slowest()[0]])
    expect(await read('recent?limit=0')).toMatchObject({ code: 'INVALID_ARGUMENT' })
    const tallies = { called: tracer.called(), notCalled: [], orphaned: ['users.create'] }
    expect(await read('listeners')).toEqual(tallies)
  })

  test.each(['/traces', '/traces/running', '/tracer'])(
    '%s says if there is no tracer',
    async (path) => {
      const response = await serve({})(path)
      expect(response.status).toBe(404)
      expect(await response.json()).toMatchObject({ code: 'NO_TRACER' })
    },
  )
})

test('PUT /tracer turns `changes` on, for the page alone', async () => {
  const { tracer } = setUp({ changes: false })
  const send = serve({ tracer })
  const put = (body, more?) =>
    send('/tracer', {
      method: 'PUT',
      body,
      headers: { ...headers, 'Content-Type': 'application/json', ...more },
    })

  for (const body of ['', 'null', '{"changes":1}', '{"changes":true,"values":true}']) {
    expect((await put(body)).status).toBe(400)
  }
  expect((await put('{"changes":true}', { 'Sec-Fetch-Site': 'cross-site' })).status).toBe(403)
  expect(tracer.changes).toBe(false)
  expect(await (await put('{"changes":true}')).json()).toMatchObject({ changes: true })
  expect(tracer.changes).toBe(true)
})

test('an answer names its process, but only to those who are authorized', async () => {
  const send = serve({})
  const nameIn = async (answer) => (await answer).headers.get('Hookline-Process')
  const name = await nameIn(send('/services'))
  expect(name).toMatch(new RegExp(`^${process.pid}@.+#[0-9a-f]{4}$`))
  expect(await nameIn(send('/traces'))).toBe(name)
  expect(await nameIn(send('/services', { headers: {} }))).toBeNull()
  expect(await nameIn(send('/'))).toBeNull()
})

describe('/stream', () => {
  test("passes through Express's compression at once, with a request's status", async () => {
    const { dispatcher, tracer } = setUp()
    const api = createApi({ dispatcher })
    api.endpoint('/ping', { get: () => 'pong' })
    const handler = getRequestListener(createDebugHandler({ tracer, token }), {
      overrideGlobalObjects: false,
    })
    const server = express()
      .use(compression({ threshold: 0 }))
      .use(handler)
      .listen(0, '127.0.0.1')
    await once(server, 'listening')
    onTestFinished(() => void server.close().closeAllConnections())

    const url = `http://127.0.0.1:${server.address().port}/_hooks`
    expect((await fetch(`${url}/services`, { headers })).headers.get('Content-Encoding')).toBe(
      'gzip',
    )
    const next = reader(await fetch(`${url}/stream`, { headers }))
    await next()
    await api.fetch(new Request('http://localhost/ping'))
    expect(await next()).toMatchObject(['call', { request: { path: '/ping', status: 200 } }])
  })

  test('tells of calls and resets, and ends when the tracer stops', async () => {
    const { dispatcher, tracer, last } = setUp({ limit: 7 })
    const response = await serve({ tracer })('/stream')
    const next = reader(response)
    expect(response.headers.get('Content-Type')).toBe('text/event-stream')
    expect(await next()).toEqual(['ready', { tracing: true, values: false, limit: 7 }])

    dispatcher.dispatch('two\n\nevent: lines')
    expect(await next()).toEqual(['call', last()])
    tracer.reset()
    tracer.stop()
    expect([await next(), await next()]).toEqual([['reset', {}], undefined])

    const [, ready] = await reader(await serve({ tracer })('/stream'))()
    expect(ready.tracing).toBe(false)
  })

  test('calls that wait behind a request do not pile up while no timer fires', async () => {
    fakeTimers()
    const { dispatcher, tracer, find } = setUp()
    const next = reader(await serve({ tracer })('/stream'))
    await next()
    await createApi({ dispatcher }).fetch(new Request('http://localhost/ping'))
    for (let call = 0; call < 1000; call++) find()
    expect([await next(), await next()]).toMatchObject([
      ['call', { id: 1, request: { status: 404 } }],
      ['call', { id: 2 }],
    ])
  })

  test('with `latest`, thins a burst to its last calls and keeps the order of events', async () => {
    const { tracer, find } = setUp()
    const send = serve({ tracer })
    expect((await send('/stream?latest=all')).status).toBe(400)
    const next = reader(await send('/stream?latest=2'))
    await next()
    for (let call = 0; call < 20_000; call++) find()
    expect([await next(), await next()]).toMatchObject([
      ['call', { id: 19_999 }],
      ['call', { id: 20_000 }],
    ])

    find()
    tracer.stop()
    expect([await next(), await next()]).toMatchObject([['call', { id: 20_001 }], undefined])
  })

  test('sends a call again when its background work has ended', async () => {
    const { dispatcher, tracer, find } = setUp()
    const { opened, open } = gate()
    dispatcher.on('before:users.find', () => opened, { background: true })
    const next = reader(await serve({ tracer })('/stream'))
    await next()
    find()
    open()

    const sent = [await next(), await next()].map(([, { id, steps }]) => [id, steps[0].outcome])
    expect(sent).toEqual([
      [1, 'running'],
      [1, 'returned'],
    ])
  })

  test('tells once of a burst of changes, and sends heartbeats, without a tracer too', async () => {
    fakeTimers()
    const dispatcher = new EventDispatcher()
    const next = reader(await serve({ dispatcher })('/stream'))
    expect(await next()).toEqual(['ready', { tracing: false, values: false, limit: 0 }])

    for (let count = 0; count < 50; count++) dispatcher.on('ping', () => {})()
    vi.advanceTimersByTime(15_000)
    dispatcher.hook('mail.send', () => {})
    vi.advanceTimersByTime(1000)
    const wiring = ['wiring', {}]
    expect([await next(), await next(), await next()]).toEqual([wiring, ': heartbeat', wiring])
  })

  test('drops a reader that does not read, and keeps one that does', async () => {
    const { tracer, find } = setUp({ values: true })
    const send = serve({ tracer })
    const slow = await send('/stream')
    const next = reader(await send('/stream'))
    await next()

    const row = Array(20).fill('x'.repeat(200))
    for (let id = 1; id <= 600; id++) {
      find(row)
      expect((await next())[1].id).toBe(id)
    }
    expect(await slow.text()).toBe('')
  })

  test.each([
    ['a cancelled body', async (send) => (await send('/stream')).body.cancel()],
    ['a HEAD request', (send) => send('/stream', { method: 'HEAD' })],
    ['a request aborted early', (send) => send('/stream', { signal: AbortSignal.abort() })],
  ])('leaves nothing running after %s', async (_, visit) => {
    fakeTimers()
    const { dispatcher, tracer } = setUp()
    await visit(serve({ tracer }))
    dispatcher.on('ping', () => {})
    expect(vi.getTimerCount()).toBe(0)
  })

  test('works over a socket, and lets go when the client leaves', async () => {
    const { dispatcher, tracer, find } = setUp()
    const off = vi.spyOn(dispatcher.changes, 'off')
    const handler = createDebugHandler({ tracer, token })
    const server = createServer(getRequestListener(handler, { overrideGlobalObjects: false }))
    await once(server.listen(0, '127.0.0.1'), 'listening')
    onTestFinished(() => void server.close().closeAllConnections())

    const client = new AbortController()
    const url = `http://127.0.0.1:${server.address().port}/_hooks/stream`
    const next = reader(await fetch(url, { headers, signal: client.signal }))
    await next()
    find()
    expect(await next()).toMatchObject(['call', { name: 'users.find' }])

    client.abort()
    await vi.waitFor(() => expect(off).toHaveBeenCalledTimes(3), { timeout: 10_000 })
  })
})
