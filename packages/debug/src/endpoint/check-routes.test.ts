import { expect, it } from 'vitest'
import { createDebugHandler } from '../index.ts'
import { createApplication, token } from './testing.ts'

function setUp() {
  const { dispatcher } = createApplication()
  const handler = createDebugHandler({ dispatcher, token })
  const get = (route, headers: HeadersInit = { Authorization: `Bearer ${token}` }) =>
    handler(new Request(`http://localhost/_hooks${route}`, { headers }))
  return { dispatcher, get, json: async (route) => (await get(route)).json() }
}

it('marks strict warnings, which /problems leaves out', async () => {
  const { dispatcher, json } = setUp()
  dispatcher.on('after:users.count', async () => {})
  expect(await json('/checks?strict=true')).toEqual([
    { code: 'ASYNC_LISTENER', message: expect.any(String), warning: true },
  ])
  expect([await json('/checks'), await json('/problems')]).toEqual([[], []])
})

it('checks each required guard', async () => {
  const { dispatcher, json } = setUp()
  dispatcher.on('before:users.*', () => {}, { name: 'admins', guard: true })
  expect(await json('/checks?points=users.*&guard=admins&points=mail.*&guard=quota')).toEqual([
    { code: 'MISSING_GUARD', message: expect.stringMatching(/"mail.send" has no guard "quota"/) },
  ])
})

it.each(['strict=yes', 'points=users.*', 'guard=admins', 'points=before:users.*&guard=admins'])(
  'refuses ?%s',
  async (query) => expect((await setUp().get(`/checks?${query}`)).status).toBe(400),
)

it('gives the run order of every hook point and custom event', async () => {
  const { dispatcher, json } = setUp()
  dispatcher.on('before:users.create', () => {})
  dispatcher.on('before:users.*', () => {})
  dispatcher.on('order.shipped', () => {})
  const { listeners, points, events } = await json('/run-order')
  expect(listeners.map(({ id }) => id).sort()).toEqual([1, 2, 3])
  expect(Object.fromEntries(points.map((it) => [it.name, it.phases.before]))).toEqual({
    'mail.send': [],
    'users.create': [2, 1],
    'users.count': [2],
  })
  expect(events).toEqual([{ name: 'order.shipped', ids: [3] }])
})

it.each(['/checks', '/run-order'])('wants the token for %s', async (route) => {
  expect((await setUp().get(route, {})).status).toBe(401)
})
