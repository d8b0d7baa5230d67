/** A REST API for songs: resources, endpoints, hooks, limits and every HTTP error. */
import assert from 'node:assert/strict'
import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { EventDispatcher } from 'hookline'
import {
  BadRequest,
  Conflict,
  createApi,
  currentContext,
  Forbidden,
  GeneralError,
  HttpError,
  MethodNotAllowed,
  NotAuthenticated,
  NotFound,
  PayloadTooLarge,
  requestOf,
} from 'hookline/rest'
import type {
  Api,
  ApiOptions,
  Branch,
  CallOptions,
  Endpoint,
  EndpointOptions,
  Handler,
  Handlers,
  Hooks,
  HookScope,
  HttpErrorOptions,
  Method,
  Page,
  Query,
  RequestCall,
  RequestContext,
  RequestHook,
  RequestHookOptions,
  Resource,
  ResourceOptions,
  Service,
  ServiceOptions,
  User,
  Verb,
} from 'hookline/rest'
import { validate } from 'hookline/zod'
import { z } from 'zod'
import { fails, has } from './assertions.js'

declare module 'hookline/rest' {
  interface User {
    name: string
  }
}

interface Song {
  id: number
  title: string
}

class Songs implements Resource<number> {
  rows: Song[] = [{ id: 1, title: 'Solace' }]
  asked?: Query
  find(query: Query): Page<Song> {
    this.asked = query
    return { data: this.rows.slice(query.skip, query.skip + query.limit), total: this.rows.length }
  }
  get(id: number) {
    return this.rows.find((song) => song.id === id)
  }
  create({ title }: { title: string }) {
    this.rows.push({ id: this.rows.length + 1, title })
    return this.rows.at(-1)
  }
  update(id: number, data: Partial<Song>) {
    return Object.assign(this.get(id)!, data)
  }
  remove(id: number) {
    return this.rows.splice(id - 1, 1)[0]
  }
}

const dispatcher = new EventDispatcher()
const unexpected: unknown[] = []
const authenticate: RequestHook = (context) => {
  const name = context.headers.get('x-user')
  if (name) context.user = { name }
}
const hooks: Hooks = { before: [[authenticate, { guard: true, priority: 10 }]] }
const options: ApiOptions = {
  dispatcher,
  hooks,
  basePath: '/api',
  origins: ['https://app.example.com'],
  onError: (error, context) => unexpected.push([error, context.path]),
  scope(context, run) {
    context.state.scoped = true
    return run()
  },
}
const api: Api = createApi(options)
const store = new Songs()
const numbered: ResourceOptions<number> = { parseId: Number }
const songs: Service = api.resource('songs', store, numbered)

function send(
  verb: Verb | 'OPTIONS',
  path: string,
  body?: unknown,
  headers: Record<string, string> = {},
  to = api,
) {
  const text = body === undefined || typeof body === 'string' ? body : JSON.stringify(body)
  return to.fetch(
    new Request(`http://localhost/api${path}`, {
      method: verb,
      body: text,
      headers: { 'content-type': 'application/json', ...headers },
    }),
  )
}
async function answers(
  sent: Promise<Response>,
  status: number,
  body: object = status < 400 ? {} : { code: status },
) {
  const response = await sent
  has([response.status, await response.json()], [status, body])
  return response
}

await answers(send('POST', '/songs', { title: 'Bethena' }), 201, { id: 2, title: 'Bethena' })
await answers(send('GET', '/songs'), 200, {
  data: [{ id: 1 }, { id: 2 }],
  total: 2,
  limit: 10,
  skip: 0,
})
await answers(
  send('GET', '/songs?$limit=500&$skip=1&$sort=-year,title&$select=id,title&id[$in][]=1'),
  200,
  { data: [{ id: 2 }], limit: 100, skip: 1 },
)
has(store.asked, {
  sort: { year: -1, title: 1 },
  select: ['id', 'title'],
  filter: { id: { $in: ['1'] } },
})
await answers(
  send('PATCH', '/songs/2', 'title=Rag', { 'content-type': 'application/x-www-form-urlencoded' }),
  200,
  { title: 'Rag' },
)
await answers(send('DELETE', '/songs/2/'), 200, { id: 2 })
await answers(send('GET', '/songs/2'), 404, { name: 'NotFound', code: 404 })
await answers(send('GET', '/nowhere'), 404)
await answers(send('POST', '/songs', '{'), 400, { name: 'BadRequest', code: 400 })
await answers(send('POST', '/songs', '{"__proto__":{}}'), 400)
await answers(send('POST', '/songs', '<a/>', { 'content-type': 'text/xml' }), 415)
await answers(send('POST', '/songs', { title: 'x'.repeat(1_048_576) }), 413)
await answers(send('POST', '/songs', {}, { origin: 'https://other.example.com' }), 403)
assert.match((await answers(send('PUT', '/songs/1', {}), 405)).headers.get('allow')!, /PATCH/)
assert.equal((await send('OPTIONS', '/songs')).status, 204)
const head = await send('HEAD', '/songs/1', undefined, { origin: 'https://app.example.com' })
assert.deepEqual(
  [head.status, await head.text(), head.headers.get('access-control-allow-origin')],
  [200, '', 'https://app.example.com'],
)

// A hook may replace an id that is no number.
songs.before((context) => {
  if (context.params.id === 'first') context.id = 1
})
await answers(send('GET', '/songs/first'), 200, { id: 1 })

// Hooks run from the API inwards and back out. After an early answer only guards run.
const log: string[] = []
function addReports(parent: Branch): [Service, Endpoint] {
  const get: Handler = ({ params, state }) => ({
    date: params.date,
    scoped: state.scoped,
    user: currentContext()?.user?.name,
  })
  const handlers: Handlers = {
    get,
    delete() {},
    put(context) {
      context.status = 202
      context.responseHeaders.set('x-queued', 'yes')
      context.result = context.data
    },
    post: () => new Response('moved', { status: 303 }),
  }
  const placed: ServiceOptions = { path: '/stats' }
  const named: EndpointOptions = { name: 'daily', hooks: { error: [() => void log.push('error')] } }
  const reports = parent.service('reports', placed)
  return [reports, reports.endpoint('/daily/:date', handlers, named)]
}
const [reports, daily] = addReports(api)
assert.ok(
  api.findService('reports') === reports &&
    api.findEndpoint('/stats/daily/:date') === daily &&
    daily.service === reports,
)
const scopes: [string, HookScope][] = [
  ['endpoint', daily],
  ['api', api],
  ['service', reports],
]
const removers = scopes.flatMap(([name, scope]) => [
  scope.before(() => void log.push(name)),
  scope.after(() => void log.push(name)),
])
await answers(send('GET', '/stats/daily/today', undefined, { 'x-user': 'ada' }), 200, {
  date: 'today',
  scoped: true,
  user: 'ada',
})
assert.equal(log.splice(0).join(' '), 'api service endpoint endpoint service api')
assert.equal(currentContext(), undefined)
const cached: RequestHookOptions = { verb: 'GET', priority: 5, once: true }
daily.before((context) => ({ ...context, result: { cached: true } }), cached)
daily.before(() => void log.push('guard'), { guard: true, once: true })
await answers(send('GET', '/stats/daily/today'), 200, { cached: true })
assert.equal(log.splice(0).join(' '), 'guard endpoint service api')
removers.forEach((remove) => remove())
assert.equal((await send('DELETE', '/stats/daily/today')).status, 204)
assert.equal((await send('POST', '/stats/daily/today')).status, 303)
assert.equal(
  (await answers(send('PUT', '/stats/daily/today', { a: 1 }), 202, { a: 1 })).headers.get(
    'x-queued',
  ),
  'yes',
)

// Guards, from a request hook and from a plain listener.
const method: Method = 'create'
songs.before(({ user }) => user !== undefined, { method, guard: true })
await answers(send('POST', '/songs', { title: 'Rag' }), 403)
const user: User = { name: 'seed' }
const call: CallOptions = {
  user,
  data: { title: 'Rag' },
  query: { limit: 1 },
  headers: { 'x-seed': '1' },
  state: {},
}
assert.equal((await api.call<Song>('POST', '/songs', call)).id, 2)
dispatcher.on(
  'before:api.songs.remove',
  (event) => {
    const request: RequestCall | undefined = requestOf(event)
    has(request?.context, { verb: 'DELETE', method: 'remove', path: '/api/songs/2', id: 2 })
    return request?.run(
      ({ user }, { errors }) => {
        if (!user) throw new errors.NotAuthenticated()
      },
      { guard: true },
    )
  },
  { guard: true },
)
await answers(send('DELETE', '/songs/2'), 401)
songs.after(
  (context: RequestContext<unknown, Song>) => {
    context.result = { ...context.result, title: context.result.title.toUpperCase() }
  },
  { method: 'get' },
)
await answers(send('GET', '/songs/1'), 200, { title: 'SOLACE' })

// A guard that reports to another server hands back its answer by accident, and still passes.
const auditor = createServer((_request, response) =>
  response.writeHead(503, { connection: 'close' }).end(),
).listen(0, '127.0.0.1')
await once(auditor, 'listening')
const audited = api.endpoint('/audited', { get: () => ({ ok: true }) })
audited.before(() => fetch(`http://127.0.0.1:${(auditor.address() as AddressInfo).port}`), {
  guard: true,
})
audited.before(() => new Response('noted', { status: 202 }), { guard: true })
await answers(send('GET', '/audited'), 200, { ok: true })
auditor.close()
api
  .endpoint('/cover', { get: () => new Response(null, { status: 302 }) })
  .after(({ result }) => result, { guard: true, priority: 1 })
api.findEndpoint('/cover').after(({ responseHeaders }) => responseHeaders.set('x-seen', 'yes'))
const cover = await send('GET', '/cover')
assert.deepEqual([cover.status, cover.headers.get('x-seen')], [302, 'yes'])

let thrown: unknown
const broken = api.endpoint('/broken', {
  get() {
    throw thrown
  },
})
const extras: HttpErrorOptions = {
  details: { field: 'title' },
  headers: { 'retry-after': '5' },
  cause: 'test',
}
for (const [Class, status, code] of [
  [BadRequest, 400, 'BAD_REQUEST'],
  [NotAuthenticated, 401, 'NOT_AUTHENTICATED'],
  [Forbidden, 403, 'FORBIDDEN'],
  [NotFound, 404, 'NOT_FOUND'],
  [MethodNotAllowed, 405, 'METHOD_NOT_ALLOWED'],
  [Conflict, 409, 'CONFLICT'],
  [PayloadTooLarge, 413, 'PAYLOAD_TOO_LARGE'],
  [GeneralError, 500, 'GENERAL_ERROR'],
] as const) {
  thrown = new Class('Our own words', extras)
  assert.ok(thrown instanceof HttpError)
  has(await fails(code, () => api.call('GET', '/broken')), { status, cause: 'test' })
  const response = await answers(send('GET', '/broken'), status, {
    name: Class.name,
    message: 'Our own words',
    code: status,
    details: { field: 'title' },
  })
  assert.equal(response.headers.get('retry-after'), '5')
}
const codes = {
  402: 'PAYMENT_ERROR',
  406: 'NOT_ACCEPTABLE',
  408: 'TIMEOUT',
  410: 'GONE',
  411: 'LENGTH_REQUIRED',
  415: 'UNSUPPORTED_MEDIA_TYPE',
  418: 'HTTP_ERROR',
  422: 'UNPROCESSABLE',
  429: 'TOO_MANY_REQUESTS',
  501: 'NOT_IMPLEMENTED',
  502: 'BAD_GATEWAY',
  503: 'UNAVAILABLE',
}
for (const [status, code] of Object.entries(codes)) {
  has((thrown = new HttpError(Number(status), 'No')), { code })
  await answers(send('GET', '/broken'), Number(status))
}
unexpected.length = 0
thrown = new Error('hunter2')
const hidden = await send('GET', '/broken')
assert.deepEqual(
  [hidden.status, (await hidden.text()).includes('hunter2'), unexpected],
  [500, false, [[thrown, '/api/broken']]],
)
broken.error((context) => {
  context.result = { recovered: context.error === thrown }
})
await answers(send('GET', '/broken'), 200, { recovered: true })

const rename = dispatcher.hook('titles.check', async (data: unknown) => data)
validate(dispatcher, 'titles.check', { args: [z.object({ title: z.string() })] })
api.endpoint('/titles', { post: ({ data }) => rename(data) })
await answers(send('POST', '/titles', { title: 1 }), 400, { details: [{ path: ['title'] }] })
await fails('ROUTE_CLASH', () => api.resource('songs', store, numbered))

// A route below a guarded service's path but outside its name is legal, so it is no problem.
api.endpoint('/songs/top', { get: () => [] }, { name: 'charts' })
await answers(send('GET', '/songs/top'), 200, [])
assert.deepEqual(dispatcher.verify(), [])
const points = dispatcher
  .getServices()
  .flatMap(({ name, methods }) => methods.map((each) => `${name}.${each.name}`))
for (const point of [
  'songs.find',
  'songs.get',
  'songs.create',
  'songs.update',
  'songs.remove',
  'reports.daily.get',
  'charts.get',
  'notFound',
  'refused',
]) {
  assert.ok(points.includes(`api.${point}`), point)
}

const small = createApi({
  dispatcher,
  name: 'small',
  basePath: '/api',
  defaultLimit: 1,
  maxLimit: 2,
  maxBodyBytes: 40,
  maxDepth: 2,
  maxKeys: 2,
  origins: () => false,
})
small.resource('songs', { find: (query) => store.find(query), create: (data) => data })
await answers(send('GET', '/songs', undefined, {}, small), 200, { limit: 1 })
await answers(send('GET', '/songs?$limit=9', undefined, {}, small), 200, { limit: 2 })
await answers(send('GET', '/songs?a=1&b=2&c=3', undefined, {}, small), 400)
await answers(send('POST', '/songs', { a: { b: { c: { d: 1 } } } }, {}, small), 400)
await answers(send('POST', '/songs', { title: 'x'.repeat(40) }, {}, small), 413)

console.log('passed')
