import { EventDispatcher, Hookable, On, dispatcher as exported } from '@hookline/core'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { createDebugHandler } from '../index.ts'

const token = crypto.randomUUID()
const bearer = { Authorization: `Bearer ${token}` }
const routes = ['/_hooks/listeners', '/_hooks/services', '/_hooks/problems']

function setUp(options = {}) {
  const dispatcher = new EventDispatcher()
  @Hookable('users', { dispatcher })
  class Users {
    password = 'hunter2'
    async create(input) {
      return input
    }
    count() {}
  }
  const handler = createDebugHandler({ dispatcher, token, ...options })
  const send = (path, headers = bearer, method = 'GET') =>
    handler(new Request(`http://localhost${path}`, { headers, method }))
  const json = async (path) => (await send(path)).json()
  return { dispatcher, users: new Users(), send, json }
}

describe('listings', () => {
  test('/listeners groups listeners by the name they were registered under', async () => {
    const { dispatcher, json } = setUp()
    expect(await json('/_hooks/listeners')).toEqual({})
    const options = { name: 'admins', priority: 9, guard: true, labels: { team: 'auth' } }
    dispatcher.on('before:users.*', () => {}, options)

    const table = await json('/_hooks/listeners')

    expect(Object.keys(table)).toEqual(['before:users.*'])
    expect(table['before:users.*']).toEqual([
      {
        ...options,
        id: dispatcher.getListeners()['before:users.*'][0].id,
        event: 'before:users.*',
        source: expect.stringMatching(/handler\.test\.ts:\d+:\d+$/),
        once: false,
        background: false,
        conditional: false,
        target: null,
        runBefore: [],
        runAfter: [],
      },
    ])
  })

  test('/listeners?event= gives what would run, in order, patterns included', async () => {
    const { dispatcher, json } = setUp()
    dispatcher.on('before:users.create', () => {}, { name: 'last' })
    dispatcher.on('before:*', () => {}, { name: 'second' })
    dispatcher.on('before:users.create', () => {}, { name: 'first', priority: 1 })
    dispatcher.on('before:users.count', () => {}, { name: 'other' })

    const listed = await json('/_hooks/listeners?event=before:users.create')

    expect(listed.map(({ name }) => name)).toEqual(['first', 'second', 'last'])
    expect(await json('/_hooks/listeners?event=__proto__')).toEqual([])
  })

  test('/services lists hook points that have no listener', async () => {
    expect(await setUp().json('/_hooks/services')).toMatchObject([
      {
        name: 'users',
        methods: expect.arrayContaining([
          expect.objectContaining({ name: 'create', async: true }),
          expect.objectContaining({ name: 'count', async: false }),
        ]),
      },
    ])
  })

  test('/problems gives what verify() finds', async () => {
    const { dispatcher, json } = setUp()
    expect(await json('/_hooks/problems')).toEqual([])
    dispatcher.on('before:users.craete', () => {})
    expect(await json('/_hooks/problems')).toEqual([
      { code: expect.any(String), message: expect.stringContaining('users.create') },
    ])
  })

  test('an ordering cycle is a 409 for that event, and the other listings still answer', async () => {
    const { dispatcher, send } = setUp()
    dispatcher.on('before:users.create', () => {}, { name: 'hen', runBefore: ['egg'] })
    dispatcher.on('before:users.create', () => {}, { name: 'egg', runBefore: ['hen'] })

    const response = await send('/_hooks/listeners?event=before:users.create')

    expect(response.status).toBe(409)
    expect(await response.json()).toEqual({
      code: 'ORDER_CYCLE',
      message: expect.stringContaining('hen'),
    })
    for (const route of routes) expect((await send(route)).status).toBe(200)
  })

  test('a target shows as its class name, and no values or code leave', async () => {
    const { dispatcher, users, send, json } = setUp()
    dispatcher.on('before:users.create', () => 'hunter2', { target: users, when: () => 'hunter2' })
    await users.create({ password: 'hunter2' })

    expect(await json('/_hooks/listeners?event=before:users.create')).toMatchObject([
      { target: 'Users', conditional: true },
    ])
    for (const route of routes) expect(await (await send(route)).text()).not.toContain('hunter2')
  })

  test('listing constructs nothing and changes nothing', async () => {
    const { dispatcher, send } = setUp()
    class Audit {
      @On('after:users.create', { priority: 3, once: true })
      record() {}
    }
    const resolve = vi.fn()
    dispatcher.subscribe(Audit, resolve)
    const before = dispatcher.getListeners()

    for (const route of [...routes, '/_hooks/listeners?event=after:users.create']) await send(route)

    expect(resolve).not.toHaveBeenCalled()
    expect(dispatcher.getListeners()).toEqual(before)
  })

  test('the dispatcher defaults to the exported one', async () => {
    onTestFinished(exported.on('order.shipped', () => {}))
    const table = await setUp({ dispatcher: undefined }).json('/_hooks/listeners')
    expect(Object.keys(table)).toEqual(['order.shipped'])
  })
})

describe('access', () => {
  test.each([
    ['no header', {}],
    ['an empty token', { Authorization: 'Bearer ' }],
    ['a wrong token', { Authorization: `Bearer ${crypto.randomUUID()}` }],
    ['the start of the token', { Authorization: `Bearer ${token.slice(0, -1)}` }],
    ['more than the token', { Authorization: `Bearer ${token}0` }],
    ['another scheme', { Authorization: `Basic ${token}` }],
  ])('%s gets 401 and no data, even with the token in the query', async (_, headers) => {
    const { send } = setUp()
    for (const route of [...routes, '/_hooks/traces', '/_hooks/stream', '/_hooks/unknown']) {
      const response = await send(`${route}?token=${token}&access_token=${token}`, headers)
      expect(response.status).toBe(401)
      expect(response.headers.get('WWW-Authenticate')).toMatch(/^Bearer/)
      expect(await response.json()).toEqual({
        code: 'NOT_AUTHENTICATED',
        message: expect.any(String),
      })
    }
  })

  test("the scheme's case does not matter", async () => {
    const response = await setUp().send(routes[0], { Authorization: `bearer ${token}` })
    expect(response.status).toBe(200)
  })

  test.each([
    [true, 200],
    [false, 401],
    [undefined, 401],
    [new Response('Forbidden', { status: 403 }), 401],
  ])('when authorize resolves to %s the status is %i', async (verdict, status) => {
    const { send } = setUp({ token: undefined, authorize: async () => verdict })
    expect((await send(routes[0], {})).status).toBe(status)
  })

  test('with token and authorize, a request must pass both', async () => {
    const { send } = setUp({ authorize: (request) => request.headers.has('X-Admin') })
    expect((await send(routes[0], bearer)).status).toBe(401)
    expect((await send(routes[0], { 'X-Admin': '1' })).status).toBe(401)
    expect((await send(routes[0], { ...bearer, 'X-Admin': '1' })).status).toBe(200)
  })

  test.each([new Error('hunter2'), 'hunter2'])(
    'a throw in authorize goes to the log and not to the client',
    async (thrown) => {
      const log = vi.spyOn(console, 'error').mockImplementation(() => {})
      onTestFinished(() => log.mockRestore())

      const response = await setUp({ authorize: () => Promise.reject(thrown) }).send(routes[0])

      expect(response.status).toBe(500)
      expect(await response.text()).not.toContain('hunter2')
      expect(log).toHaveBeenCalledExactlyOnceWith(expect.any(String), thrown)
    },
  )
})

describe('routing', () => {
  test.each([
    [200, 'GET', '/_hooks/services', bearer],
    [200, 'GET', '/_hooks/services/', bearer],
    [200, 'HEAD', '/_hooks/services', bearer],
    [400, 'GET', '/_hooks/listeners?event=', bearer],
    [401, 'POST', '/_hooks/services', {}],
    [404, 'GET', '/_hooks/unknown', bearer],
    [404, 'GET', '/_hooksservices', {}],
    [404, 'GET', '/services', {}],
    [405, 'DELETE', '/_hooks/listeners', bearer],
  ])('%i answers %s %s, as JSON that is not stored', async (status, method, path, headers) => {
    const response = await setUp().send(path, headers, method)
    expect(response.status).toBe(status)
    expect(response.headers.get('Cache-Control')).toBe('no-store')
    expect(response.headers.get('Content-Type')).toMatch(/^application\/json/)
    expect(response.headers.get('Allow')).toBe(status === 405 ? 'GET, HEAD' : null)
  })

  test.each([
    ['/admin/hooks', '/admin/hooks/services'],
    ['/admin/', '/admin/services'],
    ['/', '/services'],
    ['', '/services'],
  ])("the base path '%s' serves and guards %s", async (basePath, path) => {
    const { send } = setUp({ basePath })
    expect((await send(path)).status).toBe(200)
    expect((await send(path, {})).status).toBe(401)
    expect((await send('/_hooks/services')).status).toBe(404)
  })
})

test.each([
  [undefined, 'needs a `token`'],
  [{ token: undefined }, 'needs a `token`'],
  [{ token: '' }, 'non-empty'],
  [{ token: 'secret\n' }, 'line breaks'],
  [{ token: 1234 }, 'string'],
  [{ authorize: true }, 'no function'],
  [{ token, dispatcher: {} }, 'no EventDispatcher'],
  [{ token, basePath: 'hooks' }, 'starts with a slash'],
  [{ token, basePath: '/:tenant' }, 'plain path'],
])('bad options are refused at creation (%#)', (options, message) => {
  expect(() => createDebugHandler(options)).toThrow(message)
})
