import { once } from 'node:events'
import { createServer } from 'node:http'
import { getRequestListener } from '@hono/node-server'
import { describe, expect, onTestFinished, test } from 'vitest'
import { setUp } from './testing.ts'

const FORM = 'application/x-www-form-urlencoded'

async function listen(api) {
  const server = createServer(getRequestListener(api.fetch, { overrideGlobalObjects: false }))
  onTestFinished(() => void server.close().closeAllConnections())
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return (path, init) => fetch(`http://127.0.0.1:${server.address().port}${path}`, init)
}

describe.each([
  ['in code', (api) => (path, init) => api.fetch(new Request(`http://localhost${path}`, init))],
  ["by Node's server", listen],
])('the body of a request made %s', (_, connect) => {
  async function post(body, options?, headers = { 'content-type': 'application/json' }) {
    const { api } = setUp()
    api.before(async ({ request, state }) => void (state.first = await request.text()))
    const handler = async ({ request, data, state }) => ({
      data,
      reads: [state.first, await request.clone().text(), await new Response(request.body).text()],
    })
    api.endpoint('/hook', { post: handler }, options)
    const send = await connect(api)
    return (await send('/api/hook', { method: 'POST', body, headers })).json()
  }

  test.each([
    ['{"a": 1.0}', { a: 1 }],
    ['', undefined],
  ])('can be read again after %j was parsed', async (text, data) => {
    expect(await post(text)).toEqual({ data, reads: [text, text, text] })
  })

  test.each([{ 'content-type': 'application/json' }, { 'content-encoding': 'gzip' }, {}])(
    'stays unparsed on a raw endpoint, with %j',
    async (headers) => {
      expect(await post('{', { body: 'raw' }, headers)).toEqual({ reads: ['{', '{', '{'] })
    },
  )
})

test('a raw body keeps to the limit, and "raw" is the only choice', async () => {
  const { api, send } = setUp({ maxBodyBytes: 2 })
  api.endpoint('/hook', { post: () => 1 }, { body: 'raw' })
  expect((await send('POST', '/hook', 'abc')).status).toBe(413)
  expect(() => api.endpoint('/text', { post() {} }, { body: 'text' })).toThrow('raw')
})

test.each([
  ['', '\n {"a":1}', { a: 1 }],
  ['', '[{"a":1}]', [{ a: 1 }]],
  ['; charset=windows-1252', 'a=%80+%E9', { a: '€ é' }],
  ['; charset=koi8-r', 'a=%C4%C1', { a: 'да' }],
  ['; charset=shift_jis', 'a[b]=%83A%83%5C', { a: { b: 'アソ' } }],
])('a form%s of %j is read as %j', async (charset, text, data) => {
  const { body } = await setUp().send('POST', '/echo', text, { 'content-type': FORM + charset })
  expect(body).toEqual({ data })
})

test('a form that is not in its declared charset gets 400', async () => {
  const headers = { 'content-type': `${FORM}; charset=shift_jis` }
  expect((await setUp().send('POST', '/echo', 'a=%83', headers)).status).toBe(400)
})
