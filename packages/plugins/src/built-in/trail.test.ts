import { describe, expect, test } from 'vitest'
import { start, use } from '../testing.ts'

const removing = (...fields) => [use('remove-fields', { fields })]
const row = () => ({ id: 1, password: 'SECRET', profile: { name: 'Ada', ssn: 'SECRET' } })
// Ahead of the entry.
const first = { priority: 1 }
const clean = { id: 1, profile: { name: 'Ada' } }

class Model {
  #row = row()
  toJSON() {
    return structuredClone(this.#row)
  }
}

class Envelope {
  constructor(content) {
    this.content = content
  }
}

async function serving(record) {
  const app = await start()
  const users = app.api.resource('users', {
    get: record,
    find: () => ({ data: [record()], total: 1 }),
  })
  await app.plugins.save({ 'after:api.users.*': removing('password', 'profile.ssn') })
  const reshape = (change) => users.after((it) => void (it.result = change(it.result)), first)
  return { ...app, users, reshape, get: async (path) => (await app.request(`GET ${path}`)).body }
}

describe.each([
  ['a plain record', row],
  ['a model', () => new Model()],
])('remove-fields follows %s', (_, record) => {
  const viaJson = (it) => JSON.parse(JSON.stringify(it))

  test.each([
    ['into a wrapper', (it) => ({ data: it }), { data: clean }],
    ['into several places', (it) => ({ a: [{ b: it }], c: it }), { a: [{ b: clean }], c: clean }],
    ['into an instance', (it) => new Envelope(it), { content: clean }],
    [
      'into a copy',
      (it) => ({ user: { ...viaJson(it), more: 1 } }),
      { user: { ...clean, more: 1 } },
    ],
  ])('%s', async (_, change, expected) => {
    const { reshape, get } = await serving(record)
    reshape(change)
    expect(await get('/users/1')).toEqual(expected)
  })

  test.each([
    ['renamed', ({ data }) => ({ items: data }), { items: [clean] }],
    ['wrapped', (page) => ({ page }), { page: { data: [clean], total: 1 } }],
    ['keyed by id', ({ data }) => ({ 1: data[0] }), { 1: clean }],
    [
      'renamed in place',
      (page) => Object.assign(page, { items: page.data, data: [] }),
      { items: [clean] },
    ],
    [
      'wrapped in place',
      (page) => (page.data.push({ it: page.data.pop() }), page),
      { data: [{ it: clean }] },
    ],
  ])('in a page that is %s', async (_, change, expected) => {
    const { reshape, get } = await serving(record)
    reshape(change)
    const body = await get('/users')
    expect(body).toMatchObject(expected)
    expect(JSON.stringify(body)).not.toContain('SECRET')
  })

  test('through a hook that wraps the handler', async () => {
    const { users, get } = await serving(record)
    users.before((context) => {
      const { handler } = context
      context.handler = async (current) => ({ data: await handler(current) })
    })
    expect(await get('/users/1')).toEqual({ data: clean })
  })

  test('through a hook that calls the handler twice', async () => {
    let calls = 0
    const { users, get } = await serving(() => (calls++ ? { id: 2 } : record()))
    users.before((context) => {
      const { handler } = context
      context.handler = async (it) => ({ first: await handler(it), second: await handler(it) })
    })
    expect(await get('/users/1')).toEqual({ first: clean, second: { id: 2 } })
  })

  test('into a recovery', async () => {
    const { users, get } = await serving(record)
    users.after(
      ({ state, result }) => Promise.reject(new Error('Down.', (state.kept = result))),
      first,
    )
    users.error((context) => void (context.result = { stale: context.state.kept }))
    expect(await get('/users/1')).toEqual({ stale: clean })
  })
})

test('a hook still reads the field, and a part that it lifts out loses its own', async () => {
  const { reshape, get } = await serving(row)
  reshape(({ password, profile }) => ({ length: password.length, about: profile }))
  expect(await get('/users/1')).toEqual({ length: 6, about: { name: 'Ada' } })
})

test("a field of the same name stays in what is not the handler's record", async () => {
  const { reshape, get } = await serving(() => ({ ...row(), wifi: { password: 'SECRET' } }))
  reshape((it) => ({ data: { ...it }, rules: { password: 'at least 8 letters' } }))
  expect(await get('/users/1')).toEqual({
    data: { ...clean, wifi: { password: 'SECRET' } },
    rules: { password: 'at least 8 letters' },
  })
})

test.each([
  ['the record', (meta, it) => meta.included.push(it), { included: [clean] }],
  ['a copy', (meta, it) => (meta.top = { ...it }), { included: [], top: clean }],
  ['its fields', (meta, it) => Object.assign(meta, it), { included: [], ...clean }],
])('it finds %s in an object that the result already held', async (_, put, expected) => {
  const { api, plugins, request } = await start()
  api
    .resource('users', { find: () => ({ data: [row()], total: 1, meta: { included: [] } }) })
    .after(({ result }) => void put(result.meta, result.data[0]), first)
  await plugins.save({ 'after:api.users.*': removing('password', 'profile.ssn') })
  expect((await request('GET /users')).body.meta).toEqual(expected)
})

test('a record keeps a field that it loses as a part of another', async () => {
  const { plugins, send } = await start()
  await plugins.save({ 'after:mail.send': removing('manager.email') })
  const boss = { email: 'b' }
  expect(await send(() => [{ email: 'a', manager: boss }, boss])).toEqual([
    { email: 'a', manager: {} },
    { email: 'b' },
  ])
})

test('on an ordinary hook point, all that holds no record stays the same object', async () => {
  const { plugins, dispatcher, send } = await start()
  const other = { tags: new Set(), at: new Date(), bytes: Buffer.from('a') }
  other.self = other
  dispatcher.on('after:mail.send', (event) => {
    event.result = { byId: Object.fromEntries(event.result), other }
  })
  await plugins.save({ 'after:mail.send': removing('password', 'profile.ssn') })
  const result = await send(() => new Map([[1, row()]]))
  expect(result.byId).toEqual({ 1: clean })
  expect(result.other).toBe(other)
})
