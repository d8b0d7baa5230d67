import { describe, expect, test } from 'vitest'
import { setUp } from './testing.ts'

function numbered(parseId = Number) {
  const app = setUp()
  const users = app.api.resource('users', { get: (id) => ({ id }) }, { parseId })
  return { ...app, users }
}

describe('a numeric id', () => {
  test.each(['undefined', 'NaN', '%20', '0x10', '1e3', '1.0', 'Infinity', '9007199254740993'])(
    'is not made of %s',
    async (text) => {
      expect((await numbered().send('GET', `/users/${text}`)).status).toBe(404)
    },
  )

  test.each([
    ['0', 0],
    ['-1', -1],
    ['007', 7],
    ['9007199254740991', Number.MAX_SAFE_INTEGER],
  ])('is made of %s', async (text, id) => {
    expect((await numbered().send('GET', `/users/${text}`)).body).toEqual({ id })
  })

  test('is not rounded by a function of your own', async () => {
    const { send } = numbered((text) => parseInt(text, 16))
    expect((await send('GET', '/users/ff')).body).toEqual({ id: 255 })
    expect((await send('GET', '/users/20000000000001')).status).toBe(404)
  })

  test('is refused only after the guards, and not if a hook has replaced it', async () => {
    const { users, send } = numbered()
    users.before((context) => void (context.params.id === 'me' && (context.id = 7)))
    expect((await send('GET', '/users/me')).body).toEqual({ id: 7 })
    users.before(() => false, { guard: true })
    expect((await send('GET', '/users/you')).status).toBe(403)
  })
})

describe("an endpoint on a resource's path", () => {
  const put = ({ id, data }) => ({ id, ...data })

  test("adds a verb, with the resource's ids and hooks", async () => {
    const { users, send } = numbered()
    users.endpoint('/:id', { put })
    expect((await send('PUT', '/users/1', '{"a":2}')).body).toEqual({ id: 1, a: 2 })
    expect((await send('PUT', '/users/0x1', '{}')).status).toBe(404)
    expect((await send('OPTIONS', '/users/1')).headers.get('allow')).toBe('GET, HEAD, PUT, OPTIONS')
    users.before(() => false, { guard: true })
    expect((await send('PUT', '/users/1', '{}')).status).toBe(403)
  })

  test('may be declared ahead of the resource', async () => {
    const { api, send } = setUp()
    api.endpoint('/users/:id', { put })
    api.resource('users', { get: (id) => ({ id }) }, { parseId: Number })
    for (const verb of ['PUT', 'GET'])
      expect((await send(verb, '/users/1')).body).toEqual({ id: 1 })
  })

  test.each([
    ['/:id', { get: put }, 'both serve GET'],
    ['/:id', { head: put }, 'both serve HEAD'],
    ['/:key', { put }, 'name its parameters alike'],
  ])('is refused at %s with %o', (path, handlers, words) => {
    expect(() => numbered().users.endpoint(path, handlers)).toThrow(words)
  })
})

test.each(['+year,-title', '%2Byear,%20-title'])('$sort=%s names bare fields', async (text) => {
  const { send, store } = setUp()
  await send('GET', `/songs?$sort=${text}&$select=id,+year`)
  expect(store.query).toMatchObject({ sort: { year: 1, title: -1 }, select: ['id', 'year'] })
})

test.each([
  ['9007199254740991', 200],
  ['9007199254740992', 400],
])('$skip=%s gets %i', async (skip, status) => {
  expect((await setUp().send('GET', `/songs?$skip=${skip}`)).status).toBe(status)
})
