import { execSync } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { occupyPort, startPostgres } from '@hookline/test-tools'
import { SignJWT } from 'jose'
import pg from 'pg'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import {
  cleanUp,
  spawnExample,
  startExample,
  temporaryFolder,
  type Example,
  type Settings,
} from './testing/example-process.ts'

const song = { title: 'Solace', artist: 'Scott Joplin', year: 1909 }
const locksIn = (folder) => readdirSync(folder).filter((file) => file.endsWith('.lock'))

let settings: Settings
let app: Example

afterAll(cleanUp)

const PATIENTLY = { timeout: 40_000 }

/** The outbox, once every job has run. */
async function mails() {
  const counts = async () => (await app.debug('GET', '/_hooks/queue')).body
  await expect.poll(counts, PATIENTLY).toMatchObject([{ waiting: 0, running: 0, failed: 0 }])
  return (await app.admin('GET', '/api/outbox')).body
}

/** What holds on either database. */
function behavesAsACatalogue() {
  test('seeds itself through its listeners, and shows the songs to anyone', async () => {
    const { body } = await app.stranger('GET', '/api/songs?$limit=1&$skip=1')
    expect(body).toEqual({
      total: 6,
      limit: 1,
      skip: 1,
      data: [{ id: 2, title: 'Clair de lune', artist: 'Claude Debussy', year: 1905 }],
    })
    expect((await mails()).total).toBe(2)
    expect((await app.stranger('GET', '/api/albums?$limit=1')).body).toMatchObject({
      total: 3,
      data: [{ artist: { id: 1 }, cover: { width: 600 }, songs: [{ id: 4 }, { id: 1 }] }],
    })
  })

  test('filters, sorts and selects by known columns', async () => {
    const find = async (search) => (await app.stranger('GET', `/api/songs?${search}`)).body
    expect(await find('year[$gte]=1900&$sort=-year&$select=title&$limit=1')).toEqual({
      data: [{ title: 'St. Louis Blues' }],
      total: 2,
      limit: 1,
      skip: 0,
    })
    expect((await find('id[$in][]=1&id[$in][]=2&year[$ne]=1899')).data).toMatchObject([{ id: 2 }])
    expect((await find('artist=Scott+Joplin')).total).toBe(2)
    expect((await find(`artist=${encodeURIComponent("' or '1'='1")}`)).total).toBe(0)
    const { body } = await app.admin('GET', '/api/audit?at[$gt]=2000-01-01&recordId=3')
    expect(body.data).toMatchObject([{ action: 'songs.create', recordId: 3 }])
  })

  test('normalises, welcomes and audits a new user, who can then act', async () => {
    const { status, body: user } = await app.admin('POST', '/api/users', {
      name: 'Ada',
      email: ' Ada@Example.COM ',
    })
    expect(status).toBe(201)
    expect(user).toMatchObject({ email: 'ada@example.com', role: 'member' })
    expect((await mails()).data[0]).toMatchObject({
      recipient: 'ada@example.com',
      subject: 'Welcome, Ada',
    })
    expect((await app.admin('GET', '/api/audit')).body.data[0]).toMatchObject({
      actor: 'clara@example.com',
      action: 'users.create',
      recordId: user.id,
    })

    const { token } = (await app.admin('POST', '/api/tokens', { userId: user.id })).body
    expect((await app.as(token)('POST', '/api/songs', song)).status).toBe(201)
    expect((await app.admin('GET', '/api/audit')).body.data[0].actor).toBe('ada@example.com')
  })

  test('writes no mail and no audit entry for a user it refuses', async () => {
    const written = () => Promise.all([mails(), app.admin('GET', '/api/audit')])
    const before = await written()
    const invalid = await app.admin('POST', '/api/users', { name: 'Nobody', email: 'nobody' })
    const taken = await app.admin('POST', '/api/users', {
      name: 'Clara',
      email: 'CLARA@example.com',
    })
    expect([invalid.status, taken.status]).toEqual([400, 409])
    expect(invalid.body.details[0].path).toContain('email')
    expect(await written()).toEqual(before)
  })

  test('stores text as given, and lets an admin change and remove a song', async () => {
    const title = `Rag'); drop table songs; -- ♪ 🎹`
    const path = `/api/songs/${(await app.member('POST', '/api/songs', { ...song, title })).body.id}`
    expect((await app.admin('PATCH', path, { year: null })).body).toMatchObject({
      title,
      year: null,
    })
    expect((await app.admin('DELETE', path)).status).toBe(200)
    expect((await app.admin('DELETE', path)).status).toBe(404)
    expect((await app.stranger('GET', path)).status).toBe(404)
  })

  test('keeps the users and transactions of overlapping requests apart', async () => {
    const callers = Array.from(
      { length: 60 },
      (_, index) => ['admin', 'member', 'stranger'][index % 3],
    )
    const answers = await Promise.all(
      callers.map((caller) => app[caller]('POST', '/api/songs', song)),
    )
    const { data } = (await app.admin('GET', '/api/audit?$limit=40')).body
    const outcomes = answers.map(({ status, body }) =>
      status === 201 ? data.find((entry) => entry.recordId === body.id)?.actor : status,
    )
    const expected = { admin: 'clara@example.com', member: 'scott@example.com', stranger: 401 }
    expect(outcomes).toEqual(callers.map((caller) => expected[caller]))
  })

  test.skipIf(process.platform === 'win32')('prints curl lines that work as pasted', async () => {
    const script = app.greeting.slice(
      app.greeting.indexOf('ADMIN_TOKEN='),
      app.greeting.indexOf('To see'),
    )
    const output = execSync(script, {
      encoding: 'utf8',
      stdio: 'pipe',
      env: { PATH: process.env.PATH },
    })
    expect(output).toContain('Authenticate.requireUser')
    expect(output).toContain('"title":"The Entertainer"')
    expect(output).toContain('"limit":2,"skip":0')
    expect(output).toContain('{"name":"welcome-mail","waiting":')
    expect(output).toContain('"recipient":')
    expect((await mails()).data).toContainEqual(
      expect.objectContaining({ recipient: 'bessie@example.com' }),
    )
    expect(output.match(/"code":\d+/g)).toEqual(['"code":403'])
    expect(output).not.toContain('NOT_AUTHENTICATED')
    // Each of the ten answers is on a line of its own.
    expect(output.match(/^[[{].*/gm).map((line) => JSON.parse(line))).toHaveLength(10)
  })

  test('stops cleanly on Ctrl-C, and finds its data again without seeding twice', async () => {
    const { body: created } = await app.member('POST', '/api/songs', song)
    const users = await app.admin('GET', '/api/users')
    const headers = { authorization: `Bearer ${app.tokens.debug}` }
    // This would reject if the server had to cut the stream off.
    const streamed = (await fetch(`${app.url}/_hooks/stream`, { headers })).text()
    expect(await app.stop('SIGINT')).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/Stopped\.\n$/),
      stderr: '',
    })
    expect(await streamed).toContain('event: ready')

    app = await startExample(settings)
    expect((await app.stranger('GET', `/api/songs/${created.id}`)).body).toEqual(created)
    expect(await app.admin('GET', '/api/users')).toEqual(users)
  })
}

describe('on the embedded database', () => {
  let firstTokens

  beforeAll(async () => {
    settings = { DATA_DIR: join(temporaryFolder(), 'not yet made') }
    app = await startExample(settings)
    firstTokens = app.tokens
  })

  behavesAsACatalogue()

  test('makes new secrets at each start', async () => {
    expect((await app.as(firstTokens.admin)('GET', '/api/users')).status).toBe(401)
    expect((await app.as(firstTokens.debug)('GET', '/_hooks/listeners')).status).toBe(401)
  })

  test('lists its listeners in run order, with their sources', async () => {
    const { body } = await app.debug('GET', '/_hooks/listeners?event=before:users.create')
    expect(body).toMatchObject([
      { name: 'Authenticate.requireUser', guard: true, source: expect.stringContaining('.ts:') },
      { name: 'AdminsOnly.requireAdmin', guard: true },
      { priority: 1000, guard: true, source: expect.stringContaining('validation.ts:') },
      { name: 'NormaliseEmail.lowerCase' },
    ])
    const all = (await app.debug('GET', '/_hooks/listeners')).body
    expect(all['after:users.create'].map(({ name }) => name)).toEqual([
      'Audit.recordChange',
      'welcome-mail',
    ])
    expect((await app.debug('GET', '/_hooks/problems')).body).toEqual([])
  })

  test("prints the inspector's address, and traces who changed an email once asked to", async () => {
    const page = await fetch(/open (http:\S+)/.exec(app.greeting)[1])
    expect(page.headers.get('Content-Type')).toContain('text/html')

    await app.admin('POST', '/api/users', { name: 'Amy', email: 'Amy@Example.com' })
    const unasked = JSON.stringify((await app.debug('GET', '/_hooks/traces')).body.calls)
    expect(unasked).toContain('NormaliseEmail.lowerCase')
    expect(unasked).not.toContain('args[0].email')

    await app.debug('PUT', '/_hooks/tracer', { changes: true })
    await app.admin('POST', '/api/users', { name: 'Florence', email: 'Florence@Example.com' })
    const { body } = await app.debug('GET', '/_hooks/traces')
    // The mail's job may have run since.
    const request = body.calls.findLast((call) => call.name === 'api.users.create')
    const [{ name, steps }] = request.steps.flatMap((step) => step.calls ?? [])
    const stepOf = (listener) => steps.find((step) => step.listener?.name === listener)
    expect(name).toBe('users.create')
    expect(stepOf('NormaliseEmail.lowerCase').changes).toEqual([
      { path: 'args[0].email', kind: 'changed' },
    ])
    expect(stepOf('Audit.recordChange').calls[0].name).toMatch(/^audit\./)
    expect(stepOf('welcome-mail')).toBeDefined()
    expect(JSON.stringify(body)).not.toMatch(/florence/i)
  })

  test('shows its listeners to the debug token only', async () => {
    expect((await app.stranger('GET', '/_hooks/listeners')).status).toBe(401)
    expect((await app.admin('GET', '/_hooks/listeners')).status).toBe(401)
  })

  test.each(
    [
      ['GET', '/api/users'],
      ['GET', '/api/users/1'],
      ['POST', '/api/users', {}],
      ['POST', '/api/tokens', { userId: 1 }],
      ['PATCH', '/api/songs/1', {}],
      ['DELETE', '/api/songs/1'],
      ['GET', '/api/audit'],
      ['GET', '/api/outbox'],
    ].map(([method, path, body]) => ({ method, path, body })),
  )('keeps $method $path for admins', async ({ method, path, body }) => {
    expect((await app.stranger(method, path, body)).status).toBe(401)
    expect((await app.as('not-a-token')(method, path, body)).status).toBe(401)
    expect((await app.member(method, path, body)).status).toBe(403)
  })

  test.each([
    ['a body that is not JSON', 400, 'POST', '/api/songs', '{'],
    ['a body that is no object', 400, 'POST', '/api/songs', 'null'],
    ['an unknown field', 400, 'POST', '/api/songs', { ...song, id: 1 }],
    ['a control character', 400, 'POST', '/api/songs', { ...song, title: 'a\0b' }],
    ['an empty change', 400, 'PATCH', '/api/songs/1', {}],
    ['an id that is no number', 404, 'GET', '/api/songs/one', undefined],
    ['an id too large for its column', 400, 'GET', '/api/songs/99999999999', undefined],
    ['a page past the limit', 400, 'GET', '/api/songs?$limit=101', undefined],
    ['a filter on no column', 400, 'GET', '/api/songs?rating=5', undefined],
    ['a filter of the wrong type', 400, 'GET', '/api/songs?year=late', undefined],
    ['a filter with a NUL', 400, 'GET', '/api/songs?title=%00', undefined],
    ['an unknown operator', 400, 'GET', '/api/songs?year[$like]=1', undefined],
    ['a sort by no column', 400, 'GET', '/api/songs?$sort=id;drop', undefined],
    ['a selection of no column', 400, 'GET', '/api/songs?$select=*', undefined],
    ['a method that users lack', 405, 'DELETE', '/api/users/1', undefined],
    ['a token for nobody', 404, 'POST', '/api/tokens', { userId: 999 }],
    ['an unknown route', 404, 'GET', '/nowhere', undefined],
    ['an oversized body', 413, 'POST', '/api/songs', { title: 'a'.repeat(66_000) }],
  ])('answers %s with %i', async (_, status, method, path, body) => {
    expect(await app.admin(method, path, body)).toMatchObject({
      status,
      body: { code: status, message: expect.any(String) },
    })
  })

  test('refuses a data folder that is in use, and leaves its owner working', async () => {
    const { code, stderr } = await spawnExample(settings).exited
    expect(code).toBe(1)
    expect(stderr).toContain(`${settings.DATA_DIR} is in use by process ${app.pid}`)
    expect(stderr).not.toMatch(/^\s+at /m)
    expect(locksIn(settings.DATA_DIR)).toEqual([`${app.pid}.lock`])
    expect((await app.member('POST', '/api/songs', song)).status).toBe(201)
  })

  test('takes over the folder of a killed process, with all that it had committed', async () => {
    const { body: created } = await app.member('POST', '/api/songs', song)
    await app.stop('SIGKILL')
    expect(locksIn(settings.DATA_DIR)).toHaveLength(1)

    app = await startExample(settings)
    expect((await app.stranger('GET', `/api/songs/${created.id}`)).body).toEqual(created)
    expect((await app.stop('SIGTERM')).code).toBe(0)
    expect(locksIn(settings.DATA_DIR)).toEqual([])
  })

  test('stops cleanly on a Ctrl-C that comes while it opens the database', async () => {
    const starting = spawnExample(settings)
    await expect.poll(() => locksIn(settings.DATA_DIR), { timeout: 30_000 }).toHaveLength(1)
    expect(await starting.stop('SIGINT')).toMatchObject({ code: 0, stderr: '' })
    expect(locksIn(settings.DATA_DIR)).toEqual([])
  })

  test('says plainly that its port is busy', async () => {
    const busy = await occupyPort()
    const exit = await spawnExample({ ...settings, PORT: String(busy.port) }).exited
    await busy.release()
    expect(exit).toMatchObject({
      code: 1,
      stderr: `Port ${busy.port} is already in use. Set PORT to another, or to 0 for any free one.\n`,
    })
    expect(locksIn(settings.DATA_DIR)).toEqual([])
  })
})

describe('on a PostgreSQL server', () => {
  let postgres
  let client: pg.Client

  beforeAll(async () => {
    postgres = await startPostgres()
    settings = { DATABASE_URL: postgres.url, DEBUG_TOKEN: randomUUID(), JWT_SECRET: randomUUID() }
    // Two at once: only one of them may migrate and seed.
    const [first, second] = await Promise.all([startExample(settings), startExample(settings)])
    await second.stop()
    app = first
    client = new pg.Client(postgres.url)
    await client.connect()
  })

  afterAll(async () => {
    await client?.end()
    await app.stop()
    await postgres?.stop()
  })

  behavesAsACatalogue()

  test('uses the secrets it is given, and does not print them', async () => {
    expect((await app.debug('GET', '/_hooks/services')).status).toBe(200)
    expect(app.greeting).not.toContain(settings.DEBUG_TOKEN)
    expect(app.greeting).not.toContain(settings.JWT_SECRET)
  })

  test.each([
    ['a current token', 200, '1', '1 hour'],
    ['an expired token', 401, '1', '1 hour ago'],
    ['the token of a user who is gone', 401, '999', '1 hour'],
  ])('answers %s with %i', async (_, status, sub, expiry) => {
    const token = await new SignJWT({ sub })
      .setProtectedHeader({ alg: 'HS256' })
      .setExpirationTime(expiry)
      .sign(Buffer.from(settings.JWT_SECRET))
    expect((await app.as(token)('GET', '/api/users')).status).toBe(status)
  })

  test('keeps neither user nor job if the commit fails, and does not tell the client why', async () => {
    await client.query(`
      create function refuse() returns trigger language plpgsql as $$ begin raise 'No'; end $$;
      create constraint trigger at_commit after insert on users initially deferred
        for each row when (new.name = 'Eve') execute function refuse()`)
    const before = await mails()
    const { body } = await app.admin('POST', '/api/users', {
      name: 'Eve',
      email: 'eve@example.com',
    })
    expect(body).toEqual({ name: 'GeneralError', message: 'The server failed.', code: 500 })
    expect((await client.query(`select from users where name = 'Eve'`)).rowCount).toBe(0)
    expect(await mails()).toEqual(before)
  })

  test('has a worker send the mail that a killed server could not, and only once', async () => {
    await client.query(`alter table outbox add constraint down check (subject <> 'Welcome, Max')`)
    const { status } = await app.admin('POST', '/api/users', {
      name: 'Max',
      email: 'max@example.com',
    })
    expect(status).toBe(201)
    const job = `from pgboss.job where data->>'payload' like '%max@example.com%'`
    const state = async () => (await client.query(`select state ${job}`)).rows[0].state
    await expect.poll(state, PATIENTLY).toBe('retry')
    await app.stop('SIGKILL')
    await client.query('alter table outbox drop constraint down')

    const worker = spawnExample(settings, 'worker')
    await expect.poll(state, PATIENTLY).toBe('completed')
    // As if the worker had died between the mail and the end of the job.
    await client.query(`update pgboss.job set state = 'retry' where id = (select id ${job})`)
    await expect.poll(state, PATIENTLY).toBe('completed')
    expect((await client.query(`select from outbox where subject = 'Welcome, Max'`)).rowCount).toBe(
      1,
    )
    expect(await worker.stop()).toMatchObject({ code: 0, stderr: '' })
    app = await startExample(settings)
  })

  test('outlives the loss of its connections', async () => {
    await client.query(`select pg_terminate_backend(pid, 5000) from pg_stat_activity
      where backend_type = 'client backend' and pid <> pg_backend_pid()`)
    await expect.poll(async () => (await app.stranger('GET', '/api/songs')).status).toBe(200)
  })

  test('says plainly that the server refused it, without the password', async () => {
    const url = Object.assign(new URL(postgres.url), { password: randomUUID() })
    const { code, stderr } = await spawnExample({ DATABASE_URL: url.href }).exited
    expect(code).toBe(1)
    expect(stderr).toMatch(/^Cannot connect to DATABASE_URL: .*\n$/)
    expect(stderr).not.toContain(url.password)
  })
})

describe('with bad settings', () => {
  test('names each one and its rule', async () => {
    const bad = { PORT: '70000', DATABASE_URL: 'catalogue', JWT_SECRET: 'short' }
    const { code, stderr } = await spawnExample(bad).exited
    expect(code).toBe(1)
    expect(stderr.trim().split('\n')).toEqual([
      'PORT must be a whole number from 0 to 65535.',
      'DATABASE_URL must start with postgres://.',
      'JWT_SECRET must have at least 32 characters.',
    ])
  })

  test('says plainly that the data folder cannot be written', async () => {
    const file = join(temporaryFolder(), 'a file')
    writeFileSync(file, '')
    const { code, stderr } = await spawnExample({ DATA_DIR: file }).exited
    expect(code).toBe(1)
    expect(stderr).toMatch(/^Cannot write to the folder .* DATA_DIR sets the folder\.\n$/)
  })

  test('starts no worker without a server to share', async () => {
    const exit = await spawnExample({ DATA_DIR: temporaryFolder() }, 'worker').exited
    expect(exit).toMatchObject({ code: 1, stderr: expect.stringMatching(/^Set DATABASE_URL/) })
  })
})
