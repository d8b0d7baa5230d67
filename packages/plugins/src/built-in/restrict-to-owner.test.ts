import { describe, expect, test, vi } from 'vitest'
import { failure, start, use } from '../testing.ts'

const user = { id: '7' }
const owner = use('restrict-to-owner', { field: 'ownerId', exceptRoles: ['admin'] })

async function wired(wiring = { 'before:api.songs.*': [owner] }) {
  const app = await start()
  await app.plugins.save(wiring)
  return app
}

test("a page holds only the user's records, whatever the client filters by", async () => {
  const { request, status } = await wired()
  for (const query of ['', '?ownerId=8', '?ownerId[$ne]=7']) {
    const { body } = await request(`GET /songs${query}`, { user })
    expect(body).toMatchObject({ data: [{ id: 1 }], total: 1 })
  }
  expect(await status('GET /songs')).toBe(401)
  expect((await request('GET /songs', { user: { role: 'admin' } })).body.total).toBe(2)
})

test.each(['GET', 'PATCH', 'DELETE'])(
  "%s meets a stranger's item as a missing one",
  async (verb) => {
    const { request, status, store } = await wired()
    const rows = [...store.rows]
    const options = { user, body: verb === 'PATCH' ? { title: 'Mine' } : undefined }
    const missing = await request(`${verb} /songs/9`, options)
    expect(missing.status).toBe(404)
    expect((await request(`${verb} /songs/2?$select=title`, options)).body).toEqual(missing.body)
    expect(store.rows).toEqual(rows)
    expect(await status(`${verb} /songs/1`, options)).toBe(200)
  },
)

test('$select need not name the owner, even under two entries', async () => {
  const { request } = await wired({ 'before:api.songs.*': [owner], 'before:api.*.get': [owner] })
  expect((await request('GET /songs/1?$select=title', { user })).body).toEqual({ title: 'Solace' })
  expect((await request('GET /songs?$select=id', { user })).body.data).toEqual([{ id: 1 }])
})

test('a body cannot name another owner, and a new record gets its owner', async () => {
  const { request, status, store } = await wired()
  for (const body of [{ ownerId: 8 }, { ownerId: null }, { ownerId: [7] }, [{}, { ownerId: 8 }]]) {
    expect(await status('PATCH /songs/1', { user, body })).toBe(403)
    expect(await status('POST /songs', { user, body })).toBe(403)
  }
  expect(store.rows.map((it) => it.ownerId)).toEqual([7, 8])
  expect(await status('PATCH /songs/1', { user, body: { ownerId: 7 } })).toBe(200)
  expect(store.rows[0].ownerId).toBe(7)
  expect((await request('POST /songs', { user, body: [{}] })).body).toEqual([
    { id: 3, ownerId: '7' },
  ])
})

test('a record without an owner belongs to nobody', async () => {
  const { status, store } = await wired()
  store.rows.push({ id: 3, ownerId: null }, { id: 4 })
  expect(await status('GET /songs/3', { user: { id: 'null' } })).toBe(404)
  expect(await status('GET /songs/3', { user: { id: null } })).toBe(403)
  expect(await status('DELETE /songs/4', { user })).toBe(500)
  expect(store.rows).toHaveLength(4)
})

test('a service that ignores the filter leaks nothing', async () => {
  const { status, store, reported } = await wired()
  store.find = () => ({ data: store.rows, total: 2 })
  expect(await status('GET /songs', { user })).toBe(500)
  expect(reported).toMatchObject([{ code: 'OWNER_NOT_FILTERED' }])
})

test("a cache or a recovery cannot hand out a stranger's record", async () => {
  const { api, status, store } = await wired()
  const answer = (context) => void (context.result = store.rows[1])
  const remove = api.before(answer)
  expect(await status('GET /songs/2', { user })).toBe(404)
  expect(await status('GET /songs/2', { user: { id: 8 } })).toBe(200)
  expect(await status('POST /songs', { user, body: {} })).toBe(404)
  remove()
  api.error(answer)
  expect(await status('GET /songs/2', { user })).toBe(404)
  expect(await status('DELETE /songs/2', { user })).toBe(404)
})

test('the check before a change reads the stored item, past the hooks of get', async () => {
  const { songs, status, ran } = await wired({
    'before:api.songs.remove': [owner],
    'before:api.songs.get': [use('restrict-method')],
    'after:api.songs.*': [use('remove-fields', { fields: ['ownerId'] })],
  })
  songs.before(() => void ran.push('get'), { method: 'get' })
  expect(await status('DELETE /songs/2', { user })).toBe(404)
  expect(await status('DELETE /songs/1', { user })).toBe(200)
  expect(ran).toEqual([])
})

test('an item that a later hook aims at is checked too', async () => {
  const { songs, status, store } = await wired()
  songs.before((context) => void (context.id = 2), { priority: -1 })
  expect(await status('DELETE /songs/1', { user })).toBe(404)
  expect(store.rows).toHaveLength(2)
})

test('it holds for api.call, on a nested resource', async () => {
  const { api, plugins, store } = await start()
  api.service('bands', { path: '/bands/:band' }).resource('songs', store, { parseId: Number })
  await plugins.save({ 'before:api.bands.*': [owner] })
  expect((await failure(api.call('DELETE', '/bands/a%20b/songs/2', { user }))).status).toBe(404)
  expect(await api.call('DELETE', '/bands/a/songs/1', { user })).toMatchObject({ id: 1 })
})

test("an endpoint's GET is judged by its result", async () => {
  const { status } = await wired({ 'before:api.latest.get': [owner] })
  expect(await status('GET /latest', { user })).toBe(404)
  expect(await status('GET /latest', { user: { id: 8 } })).toBe(200)
})

test("a total is sent only if it says whose it is, since it may be everyone's", async () => {
  const { songs, store, request, status } = await wired()
  songs.endpoint('/all', { get: () => ({ total: store.rows.length }) })
  songs.endpoint('/mine', {
    get: ({ query }) => ({ ownerId: query.filter.ownerId, total: store.find(query).total }),
  })
  expect(await status('GET /songs/all', { user })).toBe(500)
  expect((await request('GET /songs/mine', { user })).body).toEqual({ ownerId: '7', total: 1 })
})

test.each(['api.latest.post', 'api.drafts.remove', 'api.*', 'mail.send'])(
  'it is refused on %s, where it could not check',
  async (point) => {
    const { api, plugins } = await start()
    api.resource('drafts', { remove() {} })
    const { issues } = await failure(plugins.save({ [`before:${point}`]: [owner] }))
    expect(issues).toMatchObject([{ code: 'UNSUITED_PLUGIN' }])
  },
)

describe('an endpoint below an item', () => {
  function redirect(context) {
    context.status = 302
    context.responseHeaders.set('location', '/signed')
  }

  async function serving(path, handlers) {
    const app = await start()
    app.songs.endpoint(path, handlers)
    await app.plugins.save({ 'before:api.songs.*': [owner] })
    return app
  }

  test.each([
    ['/:id/file', redirect, 302],
    ['/:songId/file', () => Response.redirect('http://localhost/signed'), 302],
    ['/:id/file', () => ({ plays: 3 }), 200],
    ['/:id/file', () => new Blob(['1']), 200],
  ])('at %s answers the owner, and no stranger (%#)', async (path, handler, expected) => {
    const get = vi.fn(handler)
    const { request, status } = await serving(path, { get })
    for (const line of ['GET /songs/2/file', 'HEAD /songs/2/file', 'GET /songs/0x1/file']) {
      const { status, headers } = await request(line, { user })
      expect([status, headers.get('location')]).toEqual([404, null])
    }
    expect(get).not.toHaveBeenCalled()
    expect(await status('GET /songs/1/file', { user })).toBe(expected)
  })

  test.each([
    ['/random', '/random'],
    ['/:artistId/file', '/1/file'],
  ])('at %s names no item, so its redirect is held back', async (path, url) => {
    const { request, reported } = await serving(path, { get: redirect })
    const { status, headers } = await request(`GET /songs${url}`, { user })
    expect([status, headers.get('location')]).toEqual([500, null])
    expect(reported).toMatchObject([{ code: 'OWNER_UNKNOWN' }])
  })

  test.each([
    ['categories', ':category_id', 200],
    ['order-items', ':orderItemId', 200],
    ['orderItems', ':orderId', 500],
  ])('of %s at /%s answers a total with %i', async (name, parameter, expected) => {
    const { api, plugins, status } = await start()
    const resource = api.resource(name, { get: () => ({ ownerId: 7 }) })
    resource.endpoint(`/${parameter}/total`, { get: () => 3 })
    await plugins.save({ [`before:api.${name}.*`]: [owner] })
    expect(await status(`GET /${name}/1/total`, { user })).toBe(expected)
  })

  test('that has no owner is judged by its result, and cannot write', async () => {
    const { api, plugins, status } = await start()
    const post = vi.fn()
    const albums = api.resource('albums', { get: (id) => ({ id }) })
    albums.endpoint('/:id/note', { get: () => ({ ownerId: 7 }), post })
    albums.endpoint('/:id/file', { get: redirect })
    await plugins.save({ 'before:api.albums.*': [owner] })
    expect(await status('GET /albums/1/note', { user })).toBe(200)
    expect(await status('GET /albums/1/note', { user: { id: 8 } })).toBe(404)
    expect(await status('GET /albums/1/file', { user })).toBe(500)
    expect([await status('POST /albums/1/note', { user }), post.mock.calls]).toEqual([500, []])
  })

  test("replaces only the user's record with a PUT, which keeps its owner", async () => {
    const { request, status } = await serving('/:id', { put: ({ data }) => data })
    expect(await status('PUT /songs/2', { user, body: {} })).toBe(404)
    expect(await status('PUT /songs/1', { user, body: { ownerId: 8 } })).toBe(403)
    expect((await request('PUT /songs/1', { user, body: {} })).body).toEqual({ ownerId: '7' })
  })

  test('does not write if it was declared after the wiring, and names no item', async () => {
    const { songs, status } = await wired()
    const post = vi.fn()
    songs.endpoint('/import', { post })
    expect([await status('POST /songs/import', { user }), post.mock.calls]).toEqual([500, []])
  })
})

test('an id past 2^53 owns nothing as a number, and only its own as text', async () => {
  const { api, plugins } = await start()
  api.resource('bills', { get: (id) => ({ ownerId: id }) })
  await plugins.save({ 'before:api.bills.*': [owner] })
  const get = (id) => api.call('GET', '/bills/9007199254740992', { user: { id } })
  expect((await failure(get(2 ** 53 + 1))).status).toBe(403)
  expect((await failure(get('9007199254740993'))).status).toBe(404)
  expect(await get(2n ** 53n)).toEqual({ ownerId: '9007199254740992' })
})

test('the field that was added to $select leaves a result that a hook has wrapped', async () => {
  const { songs, request } = await wired()
  songs.after((context) => void (context.result = { song: context.result }))
  const { body } = await request('GET /songs/1?$select=title', { user })
  expect(body).toEqual({ song: { title: 'Solace' } })
})

test("an attempt that was given up shows no after hook a stranger's record", async () => {
  const { dispatcher, songs, store, status } = await wired()
  const [after, error] = [vi.fn(), vi.fn()]
  let giveUp, finish
  const limit = new Promise((_resolve, reject) => (giveUp = reject))
  dispatcher.on('around:api.*', (_event, next) => Promise.race([next(), limit]))
  store.get = () => (giveUp(new Error('Too slow.')), new Promise((resolve) => (finish = resolve)))
  songs.after(after)
  songs.error(({ error: { status } }) => void error(status))
  expect(await status('GET /songs/2', { user })).toBe(500)
  finish(store.rows[1])
  await vi.waitFor(() => expect(error).toHaveBeenCalledWith(404))
  expect(after).not.toHaveBeenCalled()
})
