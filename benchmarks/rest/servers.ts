/** The same application on each server. Each source leaves a Node server in `server`. */

/** A store, and the three steps before and two after, so that no side has its own version. */
export const shared = `
const rows = Array.from({ length: 100 }, (_, id) => ({ id, title: 'Song ' + id, secret: id }))
const store = {
  async get(id) { return rows[id] },
  async create(data) { return { id: rows.length, title: data.title, secret: 0 } },
}
const users = new Map([['Bearer ada', { name: 'Ada', role: 'admin' }]])
let served = 0

const authenticate = async (header) => users.get(header)
function authorize(user) { if (user?.role !== 'admin') throw new Error('Refused') }
const count = () => ++served
const redact = ({ secret, ...song }) => song
const sign = (song, user) => ({ ...song, by: user.name })
`

const honoGet = `
import { serve } from '@hono/node-server'
import { Hono } from 'hono'

const app = new Hono()
app.get('/songs/:id', async (c) => {
  const user = await authenticate(c.req.header('authorization'))
  authorize(user)
  c.set('number', count())
  return c.json(sign(redact(await store.get(c.req.param('id'))), user))
})`

const honoApp = `${honoGet}
app.post('/songs', async (c) => {
  const user = await authenticate(c.req.header('authorization'))
  authorize(user)
  c.set('number', count())
  return c.json(sign(redact(await store.create(await c.req.json())), user), 201)
})`

const serveTracked = `
import { AsyncLocalStorage } from 'node:async_hooks'
const running = new AsyncLocalStorage()
const fetch = (request) => running.run(request, app.fetch, request)
const server = serve({ fetch, port: 0, hostname: '127.0.0.1' })`

/** What Hookline does for this POST, in as little code as will do. It takes only JSON in UTF-8. */
const checkedPost = `
const utf8 = new TextDecoder('utf-8', { fatal: true })
function checkStructure(value, depth) {
  if (typeof value !== 'object' || value === null) return
  if (depth > 32 || Object.hasOwn(value, '__proto__') || Object.hasOwn(value, 'constructor')) throw new Error('Refused')
  for (const child of Object.values(value)) checkStructure(child, depth + 1)
}
app.post('/songs', async (c) => {
  const { headers } = c.req.raw
  if (headers.has('sec-fetch-site') || headers.has('origin')) return c.body(null, 403)
  if (headers.has('x-service-method')) return c.body(null, 405)
  if (headers.has('transfer-encoding') || Number(headers.get('content-length')) > 2 ** 20) return c.body(null, 413)
  if (headers.has('content-encoding') || headers.get('content-type') !== 'application/json') return c.body(null, 415)
  const data = JSON.parse(utf8.decode(await c.req.raw.arrayBuffer()))
  checkStructure(data, 1)
  const user = await authenticate(c.req.header('authorization'))
  authorize(user)
  c.set('number', count())
  const song = sign(redact(await store.create(data)), user)
  const location = c.req.path + '/' + encodeURIComponent(song.id)
  // With a second header, c.json() would build a Headers object, which is slower.
  return new Response(JSON.stringify(song), { status: 201, headers: { 'content-type': 'application/json', location } })
})`

export const servers = {
  hookline: {
    title: 'Hookline',
    source: `
import { serve } from '@hono/node-server'
import { createApi } from 'hookline/rest'

const api = createApi()
const songs = api.resource('songs', store)
api.before(async (c) => { c.user = await authenticate(c.headers.get('authorization')) }, { guard: true })
songs.before((c) => authorize(c.user), { guard: true })
songs.before((c) => { c.state.number = count() })
songs.after((c) => { c.result = redact(c.result) }, { guard: true })
api.after((c) => { c.result = sign(c.result, c.user) })
const server = serve({ fetch: api.fetch, port: 0, hostname: '127.0.0.1' })`,
  },

  hono: {
    title: 'Bare Hono, with the steps written into each handler',
    source: `${honoApp}
const server = serve({ fetch: app.fetch, port: 0, hostname: '127.0.0.1' })`,
  },

  tracked: {
    title: 'The same, with the request in an AsyncLocalStorage',
    source: honoApp + serveTracked,
  },

  checked: {
    title: "The same, with Hookline's checks and Location written by hand",
    source: honoGet + checkedPost + serveTracked,
  },

  feathers: {
    title: 'Feathers on Koa',
    source: `
import { feathers } from '@feathersjs/feathers'
import { bodyParser, errorHandler, koa, rest } from '@feathersjs/koa'

const app = koa(feathers())
app.use(errorHandler())
app.use(bodyParser())
app.configure(rest())
app.use('songs', store)
app.service('songs').hooks({
  before: {
    all: [
      async ({ params }) => { params.user = await authenticate(params.headers.authorization) },
      ({ params }) => authorize(params.user),
      ({ params }) => { params.number = count() },
    ],
  },
  after: {
    all: [
      (c) => { c.result = redact(c.result) },
      (c) => { c.result = sign(c.result, c.params.user) },
    ],
  },
})
const server = await app.listen(0, '127.0.0.1')`,
  },
}
