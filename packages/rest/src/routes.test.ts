import { EventDispatcher } from '@hookline/core'
import { describe, expect, test } from 'vitest'
import { createApi } from './index.ts'
import { setUp } from './testing.ts'

const get = () => 'ok'
const code = (code) => expect.objectContaining({ code })

describe('a resource', () => {
  test('serves its five methods', async () => {
    const { send } = setUp()
    expect((await send('GET', '/songs?$limit=1&$skip=1')).body).toEqual({
      data: [{ id: '2', title: 'Bethena' }],
      total: 2,
      limit: 1,
      skip: 1,
    })
    expect(await send('POST', '/songs', '{"title":"A"}')).toMatchObject({
      status: 201,
      body: { id: '3' },
    })
    expect((await send('PATCH', '/songs/3', '{"title":"B"}')).body.title).toBe('B')
    expect((await send('GET', '/songs/3')).body.title).toBe('B')
    expect(await send('DELETE', '/songs/3')).toMatchObject({ status: 200, body: { id: '3' } })
    for (const verb of ['GET', 'PATCH', 'DELETE']) {
      expect((await send(verb, '/songs/3')).body).toEqual({
        name: 'NotFound',
        message: 'Nothing has this id.',
        code: 404,
      })
    }
  })

  test.each([
    ['POST', '/songs/1', 'GET, HEAD, PATCH, DELETE, OPTIONS'],
    ['PUT', '/songs/1', 'GET, HEAD, PATCH, DELETE, OPTIONS'],
    ['PUT', '/songs', 'GET, HEAD, POST, OPTIONS'],
    ['PATCH', '/songs', 'GET, HEAD, POST, OPTIONS'],
    ['DELETE', '/songs/', 'GET, HEAD, POST, OPTIONS'],
    ['POST', '/charts', 'GET, HEAD, OPTIONS'],
    ['GET', '/charts/1', 'OPTIONS'],
  ])('answers %s %s with 405', async (verb, path, allow) => {
    const { api, send } = setUp()
    api.resource('charts', { find: () => ({ data: [], total: 0 }) })
    const { status, headers } = await send(verb, path)
    expect([status, headers.get('allow')]).toEqual([405, allow])
  })

  test('answers HEAD without a body, and OPTIONS without hooks', async () => {
    const { api, send } = setUp()
    const head = await send('HEAD', '/songs/1')
    expect([head.status, head.body, head.headers.get('content-length')]).toEqual([200, '', '27'])
    expect(await send('HEAD', '/songs/9')).toMatchObject({ status: 404, body: '' })

    api.before(() => false, { guard: true })
    const options = await send('OPTIONS', '/songs')
    expect(options).toMatchObject({ status: 204, body: '' })
    expect(options.headers.get('allow')).toBe('GET, HEAD, POST, OPTIONS')
  })

  test('nests under a parameter, and parses its id before the hooks', async () => {
    const { songs, send } = setUp()
    const notes = songs.resource(
      'notes',
      { get: (id) => ({ id }) },
      { path: '/:song/notes', parseId: Number },
    )
    notes.after((context) =>
      Object.assign(context.result, { seen: context.id, ...context.params, id: context.result.id }),
    )
    expect((await send('GET', '/songs/a%2Fb%2541/notes/07')).body).toEqual({
      id: 7,
      seen: 7,
      song: 'a/b%41',
    })
  })

  test('whose find returns no page is a reported fault', async () => {
    const { api, send, reported } = setUp()
    api.resource('bare', { find: () => [] })
    expect((await send('GET', '/bare')).status).toBe(500)
    expect(reported).toEqual([code('INVALID_PAGE')])
  })
})

describe('an endpoint', () => {
  test('knows its place, and is named for its path', async () => {
    const { api, dispatcher, send } = setUp()
    const sales = api.service('reports').service('eu').service('sales')
    const endpoint = sales.endpoint('/by/:id', {
      put: (it) => [
        it.verb,
        it.path,
        it.id,
        it.endpoint.name,
        it.service.name,
        it.parents.map(({ name }) => name),
      ],
    })
    expect((await send('PUT', '/reports/eu/sales/%62y/%C3%A9/')).body).toEqual([
      'PUT',
      '/api/reports/eu/sales/by/é',
      'é',
      'api.reports.eu.sales.by.$id',
      'sales',
      ['eu', 'reports'],
    ])
    expect(dispatcher.getServices().at(-1).methods).toEqual([
      { name: 'put', async: true, source: expect.stringContaining('routes.test.ts:') },
    ])
    expect(api.findService('reports.eu.sales')).toBe(sales)
    expect(api.findService('sales')).toBe(sales)
    expect(api.findEndpoint('/reports/eu/sales/by/:id')).toBe(endpoint)
    expect(api.findEndpoint(endpoint.path)).toBe(endpoint)
    expect(() => api.findService('sails')).toThrow('reports.eu.sales')
    expect(() => api.findEndpoint('/by')).toThrow('/api/songs/:id')
  })

  test('with a plain segment wins over a parameter, though added after a request', async () => {
    const { songs, send } = setUp()
    expect((await send('GET', '/songs/top')).status).toBe(404)
    songs.endpoint('/top', { get })
    expect((await send('GET', '/songs/top')).body).toBe('ok')
    expect((await send('DELETE', '/songs/top')).status).toBe(405)
  })

  test.each([
    ['/a/b/c', { path: '/api/a/b/:z', params: { z: 'c' } }],
    ['/a/x/c', { path: '/api/a/:y/c', params: { y: 'x' } }],
    ['/a/b/c/d', { path: '/api/:x/b/:y/d', params: { x: 'a', y: 'c' } }],
    ['/a/b', { code: 404 }],
    ['/a//c', { code: 404 }],
    ['/a/b//', { code: 404 }],
    ['/a/b/c/d/e', { code: 404 }],
  ])('is chosen by the leftmost plain segment that leads to a route: %s', async (url, body) => {
    const { api, send } = setUp()
    for (const [index, path] of ['/:x/b/c', '/:x/b/:y/d', '/a/:y/c', '/a/b/:z'].entries()) {
      const get = ({ endpoint, params }) => ({ path: endpoint.path, params })
      api.endpoint(path, { get }, { name: `route${index}` })
    }
    expect((await send('GET', url)).body).toMatchObject(body)
  })

  test('takes the text of a parameter as its value', async () => {
    const { api, send } = setUp()
    api.endpoint('/pair/:a/:b', { get: ({ params }) => params })
    expect((await send('GET', '/pair/:a/:b')).body).toEqual({ a: ':a', b: ':b' })
  })

  test('may answer with a Response, a status or nothing', async () => {
    const { api, send } = setUp()
    api.after(({ responseHeaders }) => responseHeaders.append('set-cookie', 'b=2'))
    api.endpoint('/file', {
      get: () => new Response('text', { headers: { 'set-cookie': 'a=1' } }),
      post: () => Response.redirect('https://example.com/', 303),
      put: (context) => ((context.status = 202), { queued: true }),
      delete() {},
    })
    const file = await send('GET', '/file')
    expect([file.body, file.headers.getSetCookie()]).toEqual(['text', ['a=1', 'b=2']])
    expect(await send('HEAD', '/file')).toMatchObject({ status: 200, body: '' })
    expect((await send('POST', '/file')).headers.get('location')).toBe('https://example.com/')
    expect((await send('PUT', '/file')).status).toBe(202)
    expect((await send('DELETE', '/file')).status).toBe(204)
  })

  test('may be the root', async () => {
    const api = createApi({ dispatcher: new EventDispatcher() })
    api.endpoint('/', { get })
    expect(await (await api.fetch(new Request('http://localhost?a=1#b'))).json()).toBe('ok')
  })
})

describe('a declaration', () => {
  test('of an endpoint below a service joins that service, whichever came first', async () => {
    const { api, songs, send } = setUp()
    const cover = api.endpoint('/songs/:id/cover', { get })
    const total = api.endpoint('/reports/sales/total', { get })
    const sales = api.service('reports').service('sales')
    expect(cover.service).toBe(songs)
    expect(total.service).toBe(sales)
    expect(api.endpoint('/reports/sales/best', { get }).service).toBe(sales)
    for (const it of [songs, sales]) it.before(() => false, { guard: true })
    expect((await send('GET', '/songs/1/cover')).status).toBe(403)
    expect((await send('GET', '/reports/sales/total')).status).toBe(403)
  })

  test('needs no leading slash, and may start a parameter with an underscore', async () => {
    const { api } = setUp({ basePath: 'api' })
    const item = api.service('notes', { path: 'n' }).endpoint(':_id', { get: (it) => it.params })
    expect(api.findEndpoint('n/:_id')).toBe(item)
    expect(api.findEndpoint('api/n/:_id')).toBe(item)
    expect(await api.call('GET', 'n/7')).toEqual({ _id: '7' })
  })

  test('takes handlers from an instance with state of its own', async () => {
    class Counter {
      count = 0
      post() {
        return ++this.count
      }
    }
    const { api } = setUp()
    api.endpoint('/count', new Counter())
    expect(await api.call('POST', '/count')).toBe(1)
  })

  test.each([
    ['a second service of one name', ({ api }) => api.service('songs', { path: '/tunes' })],
    ['a second route of one shape', ({ songs }) => songs.endpoint('/:slug', { put: get })],
    [
      'two routes of one name',
      ({ api }) => ['/a.b', '/a/b'].map((it) => api.endpoint(it, { get })),
    ],
    ['an outside endpoint named into a service', ({ api }) => api.endpoint('/songs.json', { get })],
    ['a service named over an outside endpoint', ({ api }) => api.service('echo', { path: '/e' })],
    ['a second API of one name', ({ dispatcher }) => createApi({ dispatcher })],
    ['an API named into another', ({ dispatcher }) => createApi({ dispatcher, name: 'api.v2' })],
  ])('of %s is refused', (_, declare) => {
    expect(() => declare(setUp())).toThrow(code('ROUTE_CLASH'))
  })

  test.each([
    ['an unknown option', () => createApi({ basepath: '/api' })],
    ['an origin with a path', () => createApi({ origins: ['https://example.com/'] })],
    ['a dotted service', ({ api }) => api.service('songs.old')],
    ['the parameter __proto__', ({ api }) => api.endpoint('/:__proto__', { get })],
    ['a wildcard', ({ api }) => api.endpoint('/files/*', { get })],
    ['a repeated parameter', ({ api }) => api.resource('a', { get }, { path: '/:id/a' })],
    ['a misspelt verb', ({ api }) => api.endpoint('/a', { GET: get })],
    ['no handler', ({ api }) => api.endpoint('/a', {})],
    ['a resource with no method', ({ api }) => api.resource('a', {})],
    ['a misspelt guard', ({ api }) => api.before(get, { gaurd: true })],
    ["Feathers' name for a method", ({ api }) => api.before(get, { method: 'patch' })],
    ['an async when', ({ api }) => api.before(get, { when: async () => false })],
    [
      'a verb that the endpoint lacks',
      ({ api }) => api.findEndpoint('/echo').before(get, { verb: 'GET' }),
    ],
    ['two hooks as one entry', ({ api }) => api.service('a', { hooks: { before: [[get, get]] } })],
  ])('with %s is refused', (_, declare) => {
    expect(() => declare(setUp())).toThrow(code('INVALID_ARGUMENT'))
  })

  test('with a bad hook leaves neither an open route nor its other hooks', async () => {
    const { api, dispatcher, send } = setUp()
    const hooks = { before: [get, [get, { gaurd: true }]] }
    expect(() => api.endpoint('/a', { get }, { hooks })).toThrow('gaurd')
    expect((await send('GET', '/a')).status).toBe(404)
    expect(dispatcher.hasListeners()).toBe(false)
  })
})

test('a page that states only one of its bounds gains the other', async () => {
  const { api } = setUp()
  api.resource('notes', { find: () => ({ data: [], total: 0, limit: 5 }) })
  expect(await api.call('GET', '/notes?$skip=2')).toEqual({ data: [], total: 0, limit: 5, skip: 2 })
})
