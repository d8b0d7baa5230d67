/** A deploy script that runs the command on modules and on a running application. */
import assert from 'node:assert/strict'
import { execFile } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { EventDispatcher } from 'hookline'
import { createDebugHandler } from 'hookline/debug'
import { has } from './assertions.js'

const folder = resolve(mkdtempSync('deploy-'))
const files = {
  // A listener that is registered twice is legal, so `verify` passes it.
  'hooks.js': `import { EventDispatcher } from 'hookline'
    export const app = new EventDispatcher()
    app.hook('users.create', async () => {})
    app.on('before:users.create', function lowercase() {})
    app.on('before:users.*', function admins() {}, { guard: true, priority: 100 })
    for (const name of ['welcome', 'welcome']) app.on('after:users.create', console.log, { name })
    console.log('What a module prints stays out of the JSON.')`,
  'both.js': `import { EventDispatcher } from 'hookline'
    export { app } from './hooks.js'
    export const faulty = new EventDispatcher()
    faulty.on(globalThis.misspelt, () => {})`,
  'loader.js': `globalThis.misspelt = 'before:users.craete'`,
  'idle.js': `import { EventDispatcher } from 'hookline'
    export default new EventDispatcher()`,
}
for (const [name, text] of Object.entries(files)) writeFileSync(resolve(folder, name), text)

const command = resolve('node_modules/.bin/hookline')
function hookline(line: string, variables: Record<string, string> = {}) {
  const env = { PATH: process.env.PATH, ...variables }
  return new Promise<{ code: unknown; stdout: string; stderr: string }>((done) => {
    execFile(command, line.split(' '), { cwd: folder, env }, (error, stdout, stderr) =>
      done({ code: error ? error.code : 0, stdout, stderr }),
    )
  })
}
async function prints(
  line: string,
  code: number,
  variables?: Record<string, string>,
): Promise<string> {
  const result = await hookline(line, variables)
  assert.equal(result.code, code, `hookline ${line} exited with ${result.code}: ${result.stderr}`)
  if (code === 2) assert.ok(result.stdout === '' && result.stderr !== '')
  return result.stdout
}
const json = async (line: string, code = 0, variables?: Record<string, string>): Promise<unknown> =>
  JSON.parse(await prints(`${line} --json`, code, variables))

const { version } = JSON.parse(readFileSync('node_modules/hookline/package.json', 'utf8'))
for (const flag of ['-v', '--version']) assert.ok((await prints(flag, 0)).includes(version))
for (const flag of ['-h', '--help']) assert.match(await prints(flag, 0), /listeners/)

const inOrder = [
  { name: 'admins', event: 'before:users.*', priority: 100, guard: true, target: null, labels: {} },
  { name: 'lowercase' },
]
has(await json('listeners before:users.create --module hooks.js --timeout 100'), inOrder)
has(await json('services --module hooks.js'), [
  { name: 'users', extends: [], methods: [{ name: 'create', async: true }], properties: [] },
])
assert.deepEqual(await json('verify --module hooks.js'), [])
await prints('verify --module idle.js', 0)
has(await json('verify --module both.js --import ./loader.js --export faulty', 1), [
  { code: 'UNKNOWN_HOOK_POINT' },
])
await prints('verify --module both.js --import ./loader.js', 2)
await prints('verify --module missing.js', 2)
await prints('verify --module hooks.js --no-such-flag', 2)

const { app }: { app: EventDispatcher } = await import(
  pathToFileURL(resolve(folder, 'hooks.js')).href
)
const debug = createDebugHandler({ dispatcher: app, token: 'letmein' })
const server = createServer(async (request, response) => {
  const headers = { authorization: request.headers.authorization ?? '' }
  const answer = await debug(new Request(`http://localhost${request.url}`, { headers }))
  response.writeHead(answer.status, Object.fromEntries(answer.headers)).end(await answer.text())
}).listen(0, '127.0.0.1')
await once(server, 'listening')
const address = `127.0.0.1:${(server.address() as AddressInfo).port}`
const url = `--url ${address} --timeout 100`
const token = { HOOKLINE_TOKEN: 'letmein' }

has(await json(`listeners ${url}`, 0, token), {
  'before:users.*': [{ name: 'admins' }],
  'before:users.create': [{ name: 'lowercase' }],
})
for (const name of ['users.create', 'users', '*.create']) {
  has(await json(`listeners ${name} ${url}`, 0, token), {
    'before:users.create': inOrder,
    'after:users.create': [{ name: 'welcome' }, { name: 'welcome' }],
  })
}
assert.match(
  await prints(`listeners users.create ${url}`, 0, token),
  /admins[^]*lowercase[^]*welcome/,
)
assert.match(await prints(`graph users.create ${url}`, 0, token), /^flowchart[^]*admins/)
await prints(`verify --url http://${address}/_hooks/ --timeout 100`, 0, { DEBUG_TOKEN: 'letmein' })
await prints(`verify ${url}`, 2, { HOOKLINE_TOKEN: 'wrong' })
await prints(`listeners nothing.here ${url}`, 2, token)
app.on('before:users.craete', () => {})
await prints(`verify ${url}`, 1, token)
server.close()

console.log('passed')
