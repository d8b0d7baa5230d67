import { createReadStream } from 'node:fs'
import { Readable } from 'node:stream'
import { describe, expect, test, vi } from 'vitest'
import { Forbidden, NotAuthenticated } from './index.ts'
import { setUp } from './testing.ts'

function serving(get, options?) {
  const app = setUp(options)
  app.api.endpoint('/file', { get })
  return app
}

describe('bytes', () => {
  test.each([
    ['a web stream', () => new Blob(['ab']).stream(), 'application/octet-stream', null],
    [
      "Node's stream",
      () => Readable.from(['a', Buffer.from('b')]),
      'application/octet-stream',
      null,
    ],
    ['a Blob', () => new Blob(['ab'], { type: 'text/csv' }), 'text/csv', '2'],
    ['an ArrayBuffer', () => Uint8Array.of(97, 98).buffer, 'application/octet-stream', '2'],
  ])('are sent from %s', async (_, get, type, length) => {
    const { body, headers } = await serving(get).send('GET', '/file')
    expect([body, headers.get('content-type'), headers.get('content-length')]).toEqual([
      'ab',
      type,
      length,
    ])
  })

  test('are sent from a Buffer only if it has a content type', async () => {
    const { api, send } = serving(() => Buffer.from('a'))
    expect((await send('GET', '/file')).body).toEqual({ type: 'Buffer', data: [97] })
    api.after(({ responseHeaders }) => responseHeaders.set('content-type', 'image/png'))
    expect((await send('GET', '/file')).body).toBe('a')
  })

  test.each(['HEAD', 'GET'])('are let go if nobody reads the answer to %s', async (method) => {
    const stream = new Readable({ read() {} })
    const { api, reported } = serving(() => stream)
    const response = await api.fetch(new Request('http://localhost/api/file', { method }))
    await response.body?.cancel()
    expect([stream.destroyed, reported]).toEqual([true, []])
  })

  const closing = (stream) => new Promise((resolve) => stream.once('close', resolve))

  test.each([
    ['an endpoint', ({ api }, get) => api.endpoint('/songs/lost', { get })],
    ['a resource', ({ store }, get) => (store.get = get)],
    ['a hook', ({ api }, get) => api.before((context) => void (context.result = get()))],
  ])('from %s get 500 if the stream fails while a hook waits', async (_, declare) => {
    const app = setUp()
    declare(app, () => createReadStream(`${import.meta.filename}.missing`))
    app.api.after(({ result }) => closing(result))
    expect((await app.send('GET', '/songs/lost')).status).toBe(500)
    expect(app.reported).toMatchObject([{ code: 'ENOENT' }])
  })

  test("that fail after HEAD's answer tell onError, and do not end the process", async () => {
    const { send, reported } = serving(() => createReadStream(`${import.meta.filename}.missing`))
    await send('HEAD', '/file')
    await expect.poll(() => reported, { timeout: 30_000 }).toMatchObject([{ code: 'ENOENT' }])
  })

  test('are let go if a guard keeps them back', async () => {
    const stream = new Readable({ read() {} })
    const { api, send } = serving(() => stream)
    api.after(() => false, { guard: true })
    expect([(await send('GET', '/file')).status, stream.destroyed]).toEqual([403, true])
  })

  test('break off, and tell onError, if the stream holds objects', async () => {
    const { send, reported } = serving(() => Readable.from([{ id: 1 }]))
    await expect(send('GET', '/file')).rejects.toThrow('bytes or text')
    expect(reported).toMatchObject([{ code: 'INVALID_RESULT' }])
  })
})

test.each([
  ['a Map', () => new Map([['a', 1]])],
  ['a Set', () => new Set([1])],
  ['an iterator', () => [1].values()],
  ['an async generator', async function* () {}],
])('%s is an error, and no empty object', async (_, get) => {
  const { send, reported } = serving(get)
  expect((await send('GET', '/file')).status).toBe(500)
  expect(reported).toMatchObject([{ code: 'INVALID_RESULT' }])
})

test.each([
  ['an iterable that is no iterator', { a: 1, *[Symbol.iterator]() {} }],
  ['a Map with toJSON', Object.assign(new Map(), { toJSON: () => ({ a: 1 }) })],
  ['an object with a method named next', { a: 1, next() {} }],
])('%s is sent as JSON', async (_, result) => {
  expect((await serving(() => result).send('GET', '/file')).body).toEqual({ a: 1 })
})

describe('headers', () => {
  test.each([
    ['{}', '/api/songs/3'],
    ['{"id":"a/b\\n"}', '/api/songs/a%2Fb%0A'],
    ['{"id":0}', '/api/songs/0'],
    ['{"id":1e21}', '/api/songs/1e%2B21'],
    ['{"id":".."}', null],
    ['{"id":{}}', null],
  ])('a create of %s has the Location %s', async (body, location) => {
    const { headers } = await setUp().send('POST', '/songs?a=1', body)
    expect(headers.get('location')).toBe(location)
  })

  test("a hook's Location stays, and a resource without get has none", async () => {
    const { api, songs, send } = setUp()
    songs.after(({ responseHeaders }) => responseHeaders.set('location', '/own'))
    api.resource('votes', { create: () => ({ id: 1 }) })
    expect((await send('POST', '/songs', '{}')).headers.get('location')).toBe('/own')
    expect((await send('POST', '/votes', '{}')).headers.get('location')).toBe(null)
  })

  test.each([
    [undefined, 'Bearer'],
    [{ 'WWW-Authenticate': 'Basic' }, 'Basic'],
  ])('a 401 with the headers %j challenges with %s', async (headers, challenge) => {
    const { send } = serving(() => Promise.reject(new NotAuthenticated('No.', { headers })))
    expect((await send('GET', '/file')).headers.get('www-authenticate')).toBe(challenge)
  })

  test.each([
    ['no-store', 'no-store'],
    ['private, max-age=60', 'private'],
    ['public, max-age=60', null],
  ])('of Cache-Control: %s an error keeps %s', async (given, kept) => {
    const { send } = serving(({ responseHeaders }) => {
      responseHeaders.set('cache-control', given)
      throw new Forbidden()
    })
    expect((await send('GET', '/file')).headers.get('cache-control')).toBe(kept)
  })

  test('an allowed origin may read them, unless a hook has chosen which', async () => {
    const { api, send } = setUp({ origins: ['https://app.test'] })
    const key = 'access-control-expose-headers'
    const exposed = async (origin) =>
      (await send('GET', '/songs', null, { origin })).headers.get(key)
    api.before(({ responseHeaders }) => responseHeaders.set('x-total', '2'))
    expect([await exposed('https://app.test'), await exposed('https://other.test')]).toEqual([
      'x-total',
      null,
    ])
    api.before(({ responseHeaders }) => responseHeaders.set(key, 'etag'))
    expect(await exposed('https://app.test')).toBe('etag')
  })
})

test("onError is spared a client's abort, but not an abort of the server's own", async () => {
  const onError = vi.fn()
  const { api } = serving(() => AbortSignal.abort().throwIfAborted(), { onError })
  const get = (signal?) => api.fetch(new Request('http://localhost/api/file', { signal }))
  expect([(await get(AbortSignal.abort())).status, onError.mock.calls.length]).toEqual([499, 0])
  expect([(await get()).status, onError.mock.calls.length]).toEqual([500, 1])
})
