import { describe, expect, test } from 'vitest'
import { failure, start, use } from '../testing.ts'

describe('remove fields', () => {
  async function wired(event = 'after:*') {
    const app = await start()
    const fields = ['notes', 'total', 'author.email']
    await app.plugins.save({ [event]: [use('remove-fields', { fields })] })
    return app
  }

  test.each([
    'GET /songs',
    'GET /songs?$select=notes,ownerId',
    'GET /songs/1',
    'POST /songs',
    'PATCH /songs/1',
    'DELETE /songs/1',
    'GET /latest',
  ])("from %s, but not from the service's own rows", async (route) => {
    const { request, store } = await wired('after:api.*')
    const body = route.startsWith('P') ? { notes: 'n', ownerId: 7 } : undefined
    const text = JSON.stringify((await request(route, { body })).body)
    expect(text).toContain('ownerId')
    expect(text).not.toContain('notes')
    expect(store.rows.every((it) => it.notes)).toBe(true)
  })

  class Model {
    #notes = 'n'
    toJSON() {
      return { id: 1, notes: this.#notes }
    }
  }
  const at = new Date(0)

  test.each([
    [{ notes: 1, total: 2, at }, { at }],
    [
      [[{ notes: 1 }], null],
      [[{}], null],
    ],
    [
      { data: [{ total: 9 }], total: 1, notes: 1 },
      { data: [{}], total: 1 },
    ],
    [
      { author: [{ email: 1, name: 2 }], email: 3 },
      { author: [{ name: 2 }], email: 3 },
    ],
    [{ 'author.email': 1, 'author.name': 2 }, { 'author.name': 2 }],
    [new Model(), { id: 1 }],
    [at, at],
    [undefined, undefined],
  ])('on an ordinary hook point, from %j', async (result, expected) => {
    const { send } = await wired()
    expect(await send(() => result)).toStrictEqual(expected)
  })

  test.each([
    [Response.json({ notes: 1 })],
    [new Map()],
    [new Blob(['{}'])],
    [{ author: new Set() }],
  ])('fails on what it cannot look into (%#)', async (result) => {
    const { send } = await wired()
    expect((await failure(send(() => result))).code).toBe('OPAQUE_RESULT')
  })

  test('fails on a Buffer that would be sent as bytes', async () => {
    const { songs, status, reported } = await wired('after:api.songs.*')
    songs.endpoint('/export', {
      get({ responseHeaders }) {
        responseHeaders.set('content-type', 'text/csv')
        return Buffer.from('notes\na')
      },
    })
    expect(await status('GET /songs/export')).toBe(500)
    expect(reported).toMatchObject([{ code: 'OPAQUE_RESULT' }])
  })

  test('from what a before hook supplied or an error hook recovered, despite a stop', async () => {
    const { api, dispatcher, request } = await wired()
    const answer = (context) => void (context.result = { id: 0, notes: 'n' })
    dispatcher.on(['after:*', 'error:*'], (event) => event.stopPropagation(), { priority: 1 })
    api.error(answer, { priority: 2 })
    expect((await request('GET /songs/9')).body).toEqual({ id: 0 })
    api.before(answer)
    expect(await api.call('GET', '/songs/1')).toEqual({ id: 0 })
  })

  test.each([
    ['notes=a', 400],
    ['NOTES[$gt]=a', 400],
    ['$or[0][notes]=a', 400],
    ['notes.length=1', 400],
    ['author[email]=a', 400],
    ['$sort=-notes', 400],
    ['$sort[author]=1', 400],
    ['$select=author.email', 400],
    ['$select=NOTES', 400],
    ['$select=notes.0', 400],
    ['$select=notes+AS+x', 400],
    ['$select=songs.notes+as+x', 400],
    ['$select=songs.title+as+x', 200],
    ['$select=notes,author,author.name', 200],
    ['author.name=a&title=notes&$sort=title', 200],
  ])('answers ?%s with %i', async (query, expected) => {
    const { status } = await wired('after:api.songs.find')
    expect(await status(`GET /songs?${query}`)).toBe(expected)
  })

  test('lets the owner be filtered by, though it is removed', async () => {
    const { plugins, request } = await start()
    await plugins.save({
      'before:api.songs.*': [use('restrict-to-owner', { field: 'ownerId' })],
      'after:api.songs.*': [use('remove-fields', { fields: ['ownerId'] })],
    })
    const { body } = await request('GET /songs', { user: { id: 7 } })
    expect(body.data).toEqual([{ id: 1, title: 'Solace', notes: 'a' }])
  })
})

test('log writes one line for a call, with no value and no control character', async () => {
  const lines = []
  const { plugins, request, add, send } = await start({ builtIns: { log: (it) => lines.push(it) } })
  await plugins.save({
    'before:math.add': [use('log', { label: 'a\n\u001b[2J' })],
    'after:api.*': [use('log')],
    'error:*': [use('log')],
  })
  add(1, 2)
  for (const path of ['?title=Solace', '/1', '/9']) await request(`GET /songs${path}`)
  await failure(send(() => Promise.reject(new TypeError('a password'))))
  expect(lines).toEqual([
    'a\\u000a\\u001b[2J before:math.add',
    'after:api.songs.find GET /api/songs items=1',
    'after:api.songs.get GET /api/songs/:id',
    'error:api.songs.get GET /api/songs/:id NOT_FOUND',
    'error:mail.send TypeError',
  ])
})
