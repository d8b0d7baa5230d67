// A database that neither answers nor hangs up. Timers are faked, so that no test waits for them.
import { once } from 'node:events'
import { connect, createServer, Socket } from 'node:net'
import { startPostgres, type Postgres } from '@hookline/test-tools'
import pg from 'pg'
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import { createPlugins } from './index.ts'
import { connect as connectTo } from './storage/connection.ts'
import { HEARTBEAT_MS, watchDatabase } from './storage/watch-database.ts'
import { application, failure, marking } from './testing.ts'

let postgres: Postgres
beforeAll(async () => void (postgres = await startPostgres()), 120_000)
afterAll(() => postgres?.stop())

const { setTimeout: realTimeout } = globalThis

/** Unlike `expect.poll`, this leaves fake timers where they are. */
async function until(holds) {
  while (!holds()) await new Promise((resolve) => realTimeout(resolve, 10))
}

function fake(...toFake) {
  vi.useFakeTimers({ toFake })
  onTestFinished(() => void vi.useRealTimers())
}

async function join(schema, database = postgres.url) {
  const { dispatcher, mark, reported } = application()
  const plugins = await createPlugins({ dispatcher, database, schema, plugins: [mark] })
  onTestFinished(() => plugins.close())
  return { plugins, reported }
}

/** Relays to the database. `listening` has each connection whose LISTEN was answered. */
async function startFirewall() {
  const url = new URL(postgres.url)
  const { hostname, port } = url
  const listening = []
  const server = createServer((near) => {
    const far = connect(Number(port), hostname)
    for (const socket of [near, far]) socket.on('error', () => {})
    near.on('close', () => far.destroy())
    near.pipe(far).pipe(near)
    const link = { near, forget: () => (near.unpipe(far).resume(), far.unpipe(near).resume()) }
    far.on('data', (data) => data.includes('LISTEN') && listening.push(link))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close())
  url.host = `127.0.0.1:${server.address().port}`
  return { url: url.href, listening }
}

test('a LISTEN connection that a firewall forgets is closed and replaced', async () => {
  fake('setInterval', 'clearInterval')
  const { url, listening } = await startFirewall()
  const [cutOff, other] = [await join('forgotten', url), await join('forgotten')]
  await until(() => listening.length === 1)
  const [first] = listening
  first.forget()
  vi.advanceTimersByTime(2 * HEARTBEAT_MS)
  await until(() => first.near.destroyed && listening.length === 2)

  // No heartbeat follows, and the look on connecting can account for only one of these.
  for (const mark of ['a', 'b', 'c']) {
    const revision = await other.plugins.save(marking(mark))
    await until(() => cutOff.plugins.revision === revision)
  }
  expect([cutOff.plugins.wiring(), cutOff.reported]).toEqual([marking('c'), []])
}, 60_000)

test('a server that accepts a connection and says nothing is left no socket', async () => {
  fake('setInterval', 'clearInterval')
  const [accepted, opened] = [[], []]
  const server = createServer({ allowHalfOpen: true }, (it) =>
    accepted.push(it.on('error', () => {})),
  )
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => (accepted.forEach((it) => it.destroy()), void server.close()))
  const stream = () => (opened.push(new Socket()), opened.at(-1))
  const pool = new pg.Pool({ host: '127.0.0.1', port: server.address().port, stream })

  const stop = watchDatabase(await connectTo(pool), 'frozen', () => {})
  await until(() => accepted.length === 1)
  vi.advanceTimersByTime(HEARTBEAT_MS)
  await until(() => accepted.length === 2)
  await stop()
  expect(opened.map(({ destroyed }) => destroyed)).toEqual([true, true])
}, 60_000)

test("an application's pool that lends no connection counts as an outage", async () => {
  fake('setTimeout', 'clearTimeout')
  const pool = new pg.Pool({ connectionString: postgres.url, max: 1 })
  onTestFinished(() => pool.end())
  const [starved, other] = [await join('starved', pool), await join('starved')]
  const held = await pool.connect()
  const revision = await other.plugins.save(marking('a'))
  await other.plugins.close()

  const saving = failure(starved.plugins.save(marking('b')))
  await until(() => (vi.advanceTimersByTime(10_000), starved.reported.length > 0))
  expect(starved.reported).toMatchObject([{ code: 'WIRING_READ_FAILED' }])
  expect((await saving).message).toContain('no answer in 10 seconds')

  vi.useRealTimers()
  held.release()
  await until(() => starved.plugins.revision === revision)
}, 60_000)
