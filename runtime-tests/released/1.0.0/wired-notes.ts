/** A notes API whose access rules an operator keeps in a wiring file and edits over HTTP. */
import assert from 'node:assert/strict'
import { createHmac } from 'node:crypto'
import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { EventDispatcher } from 'hookline'
import { createDebugHandler } from 'hookline/debug'
import { createPlugins, definePlugin, requestPlugin, WiringError } from 'hookline/plugins'
import type {
  BuiltInOptions,
  Plugin,
  PluginInfo,
  Plugins,
  PluginsOptions,
  RequestPlugin,
  SaveOptions,
  Wiring,
  WiringEntry,
  WiringIssue,
} from 'hookline/plugins'
import { createApi } from 'hookline/rest'
import { z } from 'zod'
import { fails, has } from './assertions.js'

const secret = (process.env.NOTES_SECRET = 'a secret of at least thirty-two bytes')
function bearer(claims: object): string {
  const parts = [
    { alg: 'HS256' },
    { iss: 'notes', exp: Math.floor(Date.now() / 1000) + 3600, ...claims },
  ]
  const signed = parts
    .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
    .join('.')
  return `Bearer ${signed}.${createHmac('sha256', secret).update(signed).digest('base64url')}`
}

const dispatcher = new EventDispatcher()
const api = createApi({ dispatcher })
const rows = [
  { id: '1', owner: 7, pin: 'a' },
  { id: '2', owner: 8, pin: 'b' },
]
api.resource('notes', {
  find({ filter }) {
    const data = rows.filter(({ owner }) => filter.owner === undefined || owner === filter.owner)
    return { data, total: data.length }
  },
  get: (id) => rows.find((row) => row.id === id),
  create: (data) => data,
  remove: (id) => ({ id }),
})
api.endpoint('/feedback', { post: ({ data }) => data })
api.endpoint('/admin', { get: () => ({ ok: true }) })
api.endpoint('/misordered', { get: () => ({ ok: true }) })
api.findService('notes').after(() => {}, { priority: 10 })
const count = dispatcher.hook('words.count', (text: string) => text.split(' ').length)

const Seconds = z.object({ seconds: z.int().positive().default(60) })
const caching: RequestPlugin<typeof Seconds> = {
  id: 'cache-for',
  name: 'Let browsers cache',
  config: Seconds,
  phases: ['after'],
  run: (context, { seconds }) =>
    context.responseHeaders.set('cache-control', `max-age=${seconds.toFixed()}`),
}
const Factor = z.object({ by: z.number() })
const scale: Plugin<typeof Factor> = definePlugin({
  id: 'scale',
  name: 'Scale',
  description: 'Multiplies a count.',
  config: Factor,
  phases: ['around'],
  points: ['words.*'],
  requestsOnly: false,
  async: false,
  guard: false,
  background: false,
  run(event, { by }, next) {
    event.result = Number(next()) * by
  },
})

// This file has a role check ahead of `authenticate`, which has no audience. It loads all the same.
const wiring: Wiring = {
  'before:api.*': [
    {
      plugin: 'hookline/authenticate',
      priority: 2000,
      config: { issuer: 'notes', requireExpiry: true },
    },
  ],
  'before:api.notes.*': [
    {
      plugin: 'hookline/restrict-to-owner',
      config: {
        field: 'owner',
        userField: 'id',
        type: 'number',
        exceptRoles: ['admin'],
        roleField: 'role',
      },
    },
  ],
  'before:api.notes.remove': [
    { plugin: 'hookline/restrict-method', priority: 10, config: { message: 'Notes stay.' } },
  ],
  'after:api.notes.*': [
    { plugin: 'hookline/remove-fields', config: { fields: ['pin'] } },
    { plugin: 'hookline/log', enabled: false },
  ],
  'after:api.notes.get': [{ plugin: 'cache-for' }],
  'before:api.feedback.post': [
    { plugin: 'hookline/require-user' },
    { plugin: 'hookline/assign-user', config: { field: 'from' } },
  ],
  'before:api.admin.get': [
    { plugin: 'hookline/require-role', config: { roles: ['admin'] } },
    { plugin: 'hookline/log', config: { label: 'audit' } },
  ],
  'before:api.misordered.get': [
    { plugin: 'hookline/require-role', priority: 3000, config: { roles: ['admin'] } },
  ],
  'around:words.count': [{ plugin: 'scale', config: { by: 10 } }],
}
const folder = mkdtempSync('wiring-')
const file = join(folder, 'wiring.json')
const write = (content: object) =>
  writeFileSync(file, `\uFEFF${JSON.stringify(content, null, 2).replaceAll('\n', '\r\n')}`)
write({ version: 1, wiring })

const lines: string[] = []
const builtIns: BuiltInOptions = { secretVariable: 'NOTES_SECRET', log: (line) => lines.push(line) }
const options: PluginsOptions = {
  dispatcher,
  file,
  builtIns,
  plugins: [requestPlugin(caching), scale],
}
const plugins: Plugins = await createPlugins(options)
assert.deepEqual(plugins.wiring(), wiring)
assert.deepEqual(dispatcher.verify(), [])
assert.equal(count('a b'), 20)
has(dispatcher.getListeners('around:words.count'), [
  { name: 'scale', labels: { plugin: 'scale', wiring: 'around:words.count', index: 0 } },
])
const listed: PluginInfo[] = plugins.list()
has(
  listed.find(({ id }) => id === 'scale'),
  {
    name: 'Scale',
    description: 'Multiplies a count.',
    schema: { type: 'object' },
    phases: ['around'],
    points: ['words.count'],
    async: false,
    guard: false,
    background: false,
  },
)

async function ask(method: string, path: string, claims?: object, data?: object) {
  const headers = new Headers(claims && { authorization: bearer(claims) })
  const response = await api.fetch(
    new Request(`http://localhost${path}`, { method, headers, body: data && JSON.stringify(data) }),
  )
  return {
    status: response.status,
    body: await response.json(),
    cache: response.headers.get('cache-control'),
  }
}
const ada = { sub: '7' }
const admin = { sub: '9', role: ['admin'] }
has(await ask('GET', '/notes'), { status: 401 })
has(await ask('GET', '/notes', { ...ada, exp: 1 }), { status: 401 })
has(await ask('GET', '/notes', { ...ada, iss: 'other' }), { status: 401 })
has(await ask('GET', '/notes', ada), { status: 200, body: { data: [{ id: '1', pin: undefined }] } })
has(await ask('GET', '/notes', admin), { body: { total: 2 } })
has(await ask('GET', '/notes?pin=a', ada), { status: 400 })
has(await ask('GET', '/notes/1', ada), { status: 200, cache: 'max-age=60' })
has(await ask('GET', '/notes/2', ada), { status: 404 })
has(await ask('POST', '/notes', ada, {}), { status: 201, body: { owner: 7 } })
has(await ask('POST', '/notes', ada, { owner: 8 }), { status: 403 })
has(await ask('DELETE', '/notes/1', ada), { status: 405, body: { message: 'Notes stay.' } })
has(await ask('POST', '/feedback', undefined, {}), { status: 401 })
has(await ask('POST', '/feedback', ada, {}), { body: { from: '7' } })
has(await ask('GET', '/admin', ada), { status: 403 })
has(await ask('GET', '/admin', { ...ada, role: 'not admin' }), { status: 403 })
has(await ask('GET', '/admin', admin), { status: 200 })
assert.deepEqual(
  lines.map((line) => line.includes('audit')),
  [true],
)

// A save may keep the old entries as they are.
const entry: WiringEntry = { plugin: 'scale', config: { by: 2 }, priority: 1, enabled: true }
const first: SaveOptions = { revision: plugins.revision }
const changed = { ...wiring, 'around:words.count': [entry] }
assert.equal(await plugins.save(changed, first), plugins.revision)
assert.equal(count('a b'), 4)
has(JSON.parse(readFileSync(file, 'utf8')), { wiring: changed })
await fails('WIRING_CONFLICT', () => plugins.save(wiring, first))
for (const [code, event, faulty] of [
  ['UNKNOWN_HOOK_POINT', 'before:nothing.here', { plugin: 'hookline/log' }],
  ['UNKNOWN_PLUGIN', 'before:words.count', { plugin: 'nothing' }],
  ['INVALID_CONFIG', 'around:words.count', { plugin: 'scale', config: { by: 'two' } }],
  ['UNSUITED_PLUGIN', 'before:words.count', { plugin: 'hookline/require-user' }],
  ['MALFORMED', 'before:words.count', { plugin: 'hookline/log', priority: NaN }],
] satisfies [WiringIssue['code'], string, WiringEntry][]) {
  const error = await fails('INVALID_WIRING', () => plugins.save({ [event]: [faulty] }))
  assert.ok(error instanceof WiringError)
  has(error.issues, [{ code, event }])
}
await fails('DUPLICATE_PLUGIN', () => plugins.register(scale))
plugins.register({ ...scale, id: 'spare' })()
write({ version: 1, wiring })
await fails('WIRING_FILE_CHANGED', () => plugins.save(changed))
assert.equal(await plugins.reload(), first.revision)
write({ version: 1000, wiring })
await fails('NEWER_WIRING_FILE', () => plugins.reload())
writeFileSync(file, '{')
await fails('INVALID_WIRING_FILE', () => plugins.reload())
await plugins.save(wiring, { overwrite: true })

const debug = createDebugHandler({ plugins, token: 'letmein' })
async function operate(
  method: string,
  path: string,
  data?: object,
  more: Record<string, string> = {},
  handler = debug,
) {
  const headers = { authorization: 'Bearer letmein', 'content-type': 'application/json', ...more }
  const response = await handler(
    new Request(`http://localhost/_hooks${path}`, {
      method,
      headers,
      body: data && JSON.stringify(data),
    }),
  )
  return [response.status, await response.json()]
}
const { revision } = plugins
has(await operate('GET', '/problems'), [200, []])
has(await operate('GET', '/plugins'), [
  200,
  { wiring, revision, plugins: listed.map(({ id }) => ({ id })) },
])
has(await operate('PUT', '/plugins/wiring', {}), [400, { code: 'INVALID_BODY' }])
has(
  await operate('PUT', '/plugins/wiring', { wiring, revision }, { 'sec-fetch-site': 'cross-site' }),
  [403, { code: 'CROSS_SITE' }],
)
has(
  await operate('PUT', '/plugins/wiring', { wiring, revision }, { 'content-type': 'text/plain' }),
  [415, { code: 'UNSUPPORTED_MEDIA_TYPE' }],
)
has(
  await operate('PUT', '/plugins/wiring', {
    wiring: { 'before:words.count': [{ plugin: 'nothing' }] },
    revision,
  }),
  [422, { code: 'INVALID_WIRING', issues: [{ code: 'UNKNOWN_PLUGIN', index: 0 }] }],
)
has(await operate('PUT', '/plugins/wiring', { wiring: changed, revision }), [
  200,
  { wiring: changed },
])
has(await operate('PUT', '/plugins/wiring', { wiring, revision }), [
  409,
  { code: 'WIRING_CONFLICT' },
])
write({ version: 1, wiring })
has(await operate('POST', '/plugins/reload'), [200, { revision }])

// The endpoint also takes the application's own stand-in for the registry.
const readOnly = createDebugHandler({
  token: 'letmein',
  plugins: {
    dispatcher,
    revision,
    list: () => [],
    wiring: () => wiring,
    save: async () => revision,
    reload: async () => revision,
  },
})
has(await operate('GET', '/plugins', undefined, {}, readOnly), [
  200,
  { plugins: [], wiring, revision },
])

// A missing file is an empty wiring.
const fresh = await createPlugins({
  dispatcher: new EventDispatcher(),
  file: join(folder, 'missing.json'),
  builtIns: false,
})
assert.deepEqual([fresh.wiring(), fresh.list()], [{}, []])

console.log('passed')
