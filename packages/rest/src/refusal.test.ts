import { once } from 'node:events'
import { createServer } from 'node:http'
import { describe, expect, onTestFinished, test } from 'vitest'
import { Conflict } from './index.ts'
import { setUp } from './testing.ts'

const guard = { guard: true }
const denied = () => new Response('No', { status: 401, headers: { 'x-why': 'anonymous' } })

describe.each([
  ['a hook', ({ songs }, verdict) => songs.before(verdict, guard)],
  ['an async hook', ({ songs }, verdict) => songs.before(async () => verdict(), guard)],
  ['a listener', ({ dispatcher }, verdict) => dispatcher.on('before:api.*', verdict, guard)],
])('a guard that is %s', (_, add) => {
  async function remove(verdict) {
    const app = setUp()
    app.api.before((context) => context.responseHeaders.set('x-request', '1'), { priority: 1 })
    add(app, verdict)
    return { ...(await app.send('DELETE', '/songs/1')), isKept: app.store.rows.length === 2 }
  }

  test('refuses with a Response, which is sent', async () => {
    const { status, body, headers, isKept } = await remove(denied)
    expect([status, body, isKept]).toEqual([401, 'No', true])
    expect([headers.get('x-why'), headers.get('x-request')]).toEqual(['anonymous', '1'])
  })

  test('refuses with a redirect', async () => {
    const { status, headers, isKept } = await remove(() => Response.redirect('http://localhost/in'))
    expect([status, headers.get('location'), isKept]).toEqual([302, 'http://localhost/in', true])
  })

  test.each([
    [new Conflict(), 409],
    [new Error('private'), 500],
  ])('refuses with %s, which is thrown', async (error, status) => {
    expect(await remove(() => error)).toMatchObject({ status, isKept: true })
  })

  test('passes with a success, or with what fetch gave', async () => {
    const server = createServer((_request, response) => response.writeHead(404).end())
    onTestFinished(() => void server.close().closeAllConnections())
    await once(server.listen(0, '127.0.0.1'), 'listening')
    const audit = () => fetch(`http://127.0.0.1:${server.address().port}`)
    for (const verdict of [() => new Response('Fine'), audit]) {
      expect(await remove(verdict)).toMatchObject({ status: 200, isKept: false })
    }
  })
})

test('an after guard keeps the result back with a Response', async () => {
  const { songs, send } = setUp()
  songs.after(denied, guard)
  expect(await send('GET', '/songs/1')).toMatchObject({ status: 401, body: 'No' })
})

test('error hooks and api.call meet the Response as the cause of an error', async () => {
  const { api, songs } = setUp()
  const seen = []
  songs.before(denied, guard)
  api.error(({ error }) => void seen.push(error.code))
  const error = await api.call('GET', '/songs/1').catch((it) => it)
  expect([error.status, await error.cause.text(), seen]).toEqual([401, 'No', ['NOT_AUTHENTICATED']])
})

test('a hook that is no guard refuses nothing, nor does a guard that hands on its own result', async () => {
  const { songs, send } = setUp()
  const statuses = []
  songs.before(denied)
  expect((await send('GET', '/songs/1')).status).toBe(200)
  songs.before((context) => (context.result = denied()), guard)
  songs.after(({ result }) => void statuses.push(result.status))
  expect([(await send('GET', '/songs/1')).status, statuses]).toEqual([401, [401]])
})

test('a Response is sent whole if it was sent before, or if an error hook has read it', async () => {
  const { songs, send } = setUp()
  const constant = denied()
  songs.before(() => constant, guard)
  expect(await send('GET', '/songs')).toMatchObject({ status: 401, body: 'No' })
  songs.error(({ error }) => error.cause.text())
  expect(await send('GET', '/songs')).toMatchObject({ status: 401, body: 'No' })
})
