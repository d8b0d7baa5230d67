import { CompactSign, SignJWT, UnsecuredJWT } from 'jose'
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'
import { failure, start, use } from '../testing.ts'

const secret = 's'.repeat(64)
const user = { id: 7, role: 'member' }
const routes = [
  'GET /songs',
  'GET /songs/1',
  'POST /songs',
  'PATCH /songs/1',
  'DELETE /songs/1',
  'GET /latest',
]

async function wired(event, ...entries) {
  const app = await start()
  await app.plugins.save({ [event]: entries })
  return app
}

describe('authenticate', () => {
  beforeEach(() => void vi.stubEnv('HOOKLINE_JWT_SECRET', secret))
  afterEach(() => vi.unstubAllEnvs())

  const claims = { sub: '7', iss: 'us', aud: 'songs', exp: 2 ** 32 }
  const sign = (more = {}, alg = 'HS256', key = secret) =>
    new SignJWT({ ...claims, ...more }).setProtectedHeader({ alg }).sign(Buffer.from(key))
  const bearing = async (token) => ({ headers: { authorization: `bearer ${await token}` } })
  const entry = use('authenticate', { issuer: 'us', audience: 'songs' })

  test('makes the claims the user, and leaves a request without a token alone', async () => {
    const { api } = await wired('before:api.*', entry)
    api.endpoint('/me', { get: (context) => context.user })
    expect(await api.call('GET', '/me', await bearing(sign()))).toEqual({ id: '7', ...claims })
    expect(await api.call('GET', '/me')).toBe(null)
    expect(await api.call('GET', '/me', { user })).toBe(user)
  })

  test.each([
    ['no signature', () => new UnsecuredJWT(claims).encode()],
    ['another algorithm', () => sign({}, 'HS512')],
    ['another secret', () => sign({}, 'HS256', 'x'.repeat(64))],
    ['an expiry in the past', () => sign({ exp: 1 })],
    ['no expiry', () => sign({ exp: undefined })],
    ['a start in the future', () => sign({ nbf: 2 ** 32 })],
    ['another issuer', () => sign({ iss: 'them' })],
    ['another audience', () => sign({ aud: 'films' })],
    ['nonsense', () => 'a.b.c'],
    ['no text', () => ''],
  ])('answers 401 to a token with %s', async (_name, token) => {
    const { request } = await wired('before:api.*', entry)
    const { status, headers } = await request('GET /songs', await bearing(token()))
    expect([status, headers.get('www-authenticate')]).toEqual([401, 'Bearer error="invalid_token"'])
  })

  test('keeps an id past 2^53 exact, as text', async () => {
    const { api } = await wired('before:api.*', use('authenticate', { requireExpiry: false }))
    api.endpoint('/me', { get: (context) => context.user })
    const json = '{"sub":9007199254740993,"org":{"id":7},"note":"\\"90071992547409931","x":-1.5e3}'
    const token = new CompactSign(Buffer.from(json))
      .setProtectedHeader({ alg: 'HS256' })
      .sign(Buffer.from(secret))
    expect(await api.call('GET', '/me', await bearing(token))).toEqual({
      ...JSON.parse(json),
      id: '9007199254740993',
      sub: '9007199254740993',
    })
  })

  test("allows for the issuer's clock", async () => {
    const { status } = await wired('before:api.*', use('authenticate', { clockTolerance: 600 }))
    const expiredFor = (seconds) => bearing(sign({ exp: Math.floor(Date.now() / 1000) - seconds }))
    expect(await status('GET /songs', await expiredFor(10))).toBe(200)
    expect(await status('GET /songs', await expiredFor(700))).toBe(401)
  })

  test('can accept tokens that never expire', async () => {
    const { status } = await wired('before:api.*', use('authenticate', { requireExpiry: false }))
    expect(await status('GET /songs', await bearing(sign({ exp: undefined })))).toBe(200)
  })

  test.each([undefined, 'short'])(
    'with the secret %s fails a request, a save and a start',
    async (value) => {
      const { plugins, file, status } = await wired('before:api.*', entry)
      vi.stubEnv('HOOKLINE_JWT_SECRET', value)
      expect(await status('GET /songs', await bearing(sign()))).toBe(500)
      for (const attempt of [() => plugins.save(plugins.wiring()), () => start({ file })]) {
        expect((await failure(attempt())).issues).toMatchObject([{ code: 'MISSING_SECRET' }])
      }
      await plugins.save({ 'before:api.*': [{ ...entry, enabled: false }] })
    },
  )

  test("takes the secret's variable from code, never from the wiring", async () => {
    vi.stubEnv('OWN_SECRET', 'o'.repeat(32))
    const { plugins, status } = await start({ builtIns: { secretVariable: 'OWN_SECRET' } })
    const wiring = { 'before:api.*': [use('authenticate', { secretVariable: 'PATH' })] }
    expect((await failure(plugins.save(wiring))).code).toBe('INVALID_WIRING')
    await plugins.save({ 'before:api.*': [entry] })
    expect(await status('GET /songs', await bearing(sign({}, 'HS256', 'o'.repeat(32))))).toBe(200)
    expect(await status('GET /songs', await bearing(sign()))).toBe(401)
  })
})

describe('require a user, and a role', () => {
  const admins = use('require-role', { roles: ['admin'] })

  test.each(routes)('%s', async (route) => {
    const { status, plugins } = await wired('before:api.*', admins)
    expect(await status(route)).toBe(401)
    expect(await status(route, { user })).toBe(403)
    expect(await status(route, { user: { role: 'administrator' } })).toBe(403)
    expect(await status(route, { user: { role: ['member', 'admin'] } })).toBeLessThan(300)
    await plugins.save({ 'before:api.*': [use('require-user')] })
    expect(await status(route)).toBe(401)
    expect(await status('GET /songs', { user })).toBe(200)
  })

  test('hold for api.call, and read another field', async () => {
    const entry = use('require-role', { roles: ['admin'], roleField: 'groups' })
    const { api } = await wired('before:api.*', entry)
    expect((await failure(api.call('GET', '/songs', { user: { role: 'admin' } }))).status).toBe(403)
    expect((await api.call('GET', '/songs', { user: { groups: ['admin'] } })).total).toBe(2)
  })

  test.each([
    [{ roleField: 'realm_access.roles' }, (it) => ({ realm_access: { roles: ['a', it] } })],
    [{ roleField: 'https://example.com/roles' }, (it) => ({ 'https://example.com/roles': [it] })],
    [{ roleField: 'access.my.app.roles' }, (it) => ({ access: { 'my.app': { roles: [it] } } })],
    [{ roleField: 'scope', separator: ' ' }, (it) => ({ scope: `read ${it} write` })],
  ])('find the role with %j', async (config, userWith) => {
    const { status } = await wired(
      'before:api.*',
      use('require-role', { roles: ['admin'], ...config }),
    )
    expect(await status('GET /songs', { user: userWith('admin') })).toBe(200)
    expect(await status('GET /songs', { user: userWith('administrator') })).toBe(403)
    expect(await status('GET /songs', { user: { role: 'admin' } })).toBe(403)
  })

  test('count as required guards where they are wired and enabled', async () => {
    const { dispatcher, plugins } = await wired('before:api.songs.*', admins)
    const require = [{ points: 'api.songs.*', guard: 'hookline/require-role' }]
    expect(dispatcher.verify({ require })).toEqual([])
    await plugins.save({
      'before:api.songs.*': [{ ...admins, enabled: false }],
      'before:*.get': [admins],
    })
    expect(dispatcher.verify({ require }).map(({ code }) => code)).toEqual(
      Array(4).fill('MISSING_GUARD'),
    )
  })

  test('hold when a before hook has answered and stopped', async () => {
    const { dispatcher, status } = await wired('before:api.songs.get', admins)
    dispatcher.on('before:api.*', (event) => ((event.result = {}), event.stopPropagation()))
    expect(await status('GET /songs/1', { user })).toBe(403)
  })

  test('let only a request that passed recover to a success', async () => {
    const { api, status } = await wired('before:api.songs.get', admins)
    api.error((context) => void (context.result = { stale: true }), { priority: -1000 })
    expect(await status('GET /songs/1', { user })).toBe(403)
    expect(await status('GET /songs/9', { user: { role: 'admin' } })).toBe(200)
    api.before(() => Promise.reject(new Error('down')))
    expect(await status('GET /songs/1', { user })).toBe(500)
  })

  test('let an error hook redirect', async () => {
    const { api, status } = await wired('before:api.*', use('require-user'))
    api.error((context) => void (context.result = Response.redirect('http://localhost/in', 303)))
    expect(await status('GET /songs')).toBe(303)
  })
})

describe('assign the user', () => {
  const entry = use('assign-user', { field: 'ownerId', type: 'number' })

  test("overrides the client in each item, and leaves the caller's objects alone", async () => {
    const { api } = await wired('before:api.songs.create', entry)
    const data = [{ ownerId: 8 }, {}].map(Object.freeze)
    const made = await api.call('POST', '/songs', { data, user: { id: '7' } })
    expect(made.map((it) => it.ownerId)).toEqual([7, 7])
  })

  test.each([
    [401, { body: {} }],
    [403, { body: {}, user: {} }],
    [403, { body: {}, user: { id: '07' } }],
    [400, { body: [1], user }],
    [400, { body: { $set: { ownerId: 8 } }, user }],
    [400, { body: { OWNERID: 8 }, user }],
    [415, { body: {}, user, headers: { 'content-type': 'text/csv' } }],
    [200, { body: {}, user }],
  ])('answers %i to %j', async (expected, options) => {
    const { status } = await wired('before:api.latest.post', entry)
    expect(await status('POST /latest', options)).toBe(expected)
  })

  test('is refused where there is no body', async () => {
    const error = await failure(wired('before:api.songs.find', entry))
    expect(error.issues).toMatchObject([{ code: 'UNSUITED_PLUGIN' }])
  })
})

describe('restrict a method', () => {
  test.each([
    ['songs.find', 'GET /songs', 'POST, OPTIONS'],
    ['songs.create', 'POST /songs', 'GET, HEAD, OPTIONS'],
    ['*.remove', 'DELETE /songs/1', 'GET, HEAD, PATCH, OPTIONS'],
    ['songs.*', 'PATCH /songs/1', 'OPTIONS'],
    ['latest.get', 'HEAD /latest', 'POST, OPTIONS'],
  ])('on %s answers %s with 405 and what is left', async (point, route, allow) => {
    const { request, store } = await wired(`before:api.${point}`, use('restrict-method'))
    const { status, headers } = await request(route)
    expect([status, headers.get('allow'), store.rows.length]).toEqual([405, allow, 2])
  })

  test('lists a verb that an endpoint has added', async () => {
    const { songs, request } = await wired('before:api.songs.remove', use('restrict-method'))
    songs.endpoint('/:id', { put() {} })
    const { headers } = await request('DELETE /songs/1')
    expect(headers.get('allow')).toBe('GET, HEAD, PUT, PATCH, OPTIONS')
  })
})
