import { readFileSync } from 'node:fs'
import { EDITOR_SEAMS } from '@hookline/internal'
import { startPostgres, type Postgres } from '@hookline/test-tools'
import pg from 'pg'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { z } from 'zod'
import { createPlugins } from './index.ts'
import {
  application,
  eventually,
  failure,
  fileOf,
  marking,
  marks,
  newFile,
  use,
} from './testing.ts'

let postgres: Postgres
let admin: pg.Pool
let schemas = 0

beforeAll(async () => {
  postgres = await startPostgres()
  admin = new pg.Pool({ connectionString: postgres.url })
}, 120_000)
afterAll(async () => {
  await admin?.end()
  await postgres?.stop()
})

const newSchema = () => `fleet_${++schemas}`
const rolloutOf = ({ plugins }) => plugins[EDITOR_SEAMS].rollout()

/** One more copy of the application on a schema. */
async function join(schema, { plugins: own = [], ...options } = {}) {
  const app = application()
  const plugins = await createPlugins({
    dispatcher: app.dispatcher,
    database: postgres.url,
    schema,
    plugins: [app.mark, ...own],
    ...options,
  })
  onTestFinished(() => plugins.close())
  return { ...app, plugins }
}

/** Stores a revision without a notification, as a pooler would lose it. */
const insert = (schema, wiring, version = 1) =>
  admin.query(
    `insert into ${schema}.wiring_revisions (number, revision, document)
     select coalesce(max(number), 0) + 1, 'by hand', $1 from ${schema}.wiring_revisions`,
    [JSON.stringify({ version, wiring })],
  )

const newer = { id: 'newer', name: 'Newer', config: z.object({}), run() {} }
const pair = { id: 'pair', name: 'Pair', config: z.tuple([z.object({})]), run() {} }
const misspelt = { 'before:mail.send': [{ plugin: 'pair', config: [{ limt: 1 }] }] }

describe('a save', () => {
  test('is in force at once, reaches the others, and outlasts them all', async () => {
    const schema = newSchema()
    const [one, two] = await Promise.all([join(schema), join(schema)])
    const guarded = { 'before:api.songs.find': [use('require-user')] }
    const revision = await one.plugins.save(guarded)
    expect(await one.status('GET /songs')).toBe(401)
    await eventually(() => two.status('GET /songs')).toBe(401)
    await Promise.all([one.plugins.close(), two.plugins.close()])

    const later = await join(schema, { required: true })
    expect([later.plugins.revision, await later.status('GET /songs')]).toEqual([revision, 401])
    expect([...one.reported, ...two.reported]).toEqual([])
  })

  test('keeps the order of keys, any text, and the revision that a file would give', async () => {
    const schema = newSchema()
    const wiring = {
      'before:mail.send': marks("\0 \ud800 🎵 '); drop table x; -- $1"),
      'after:mail.*': marks('b'),
    }
    await (await join(schema)).plugins.save(wiring)
    const { plugins } = await join(schema)
    expect(JSON.stringify(plugins.wiring())).toBe(JSON.stringify(wiring))
    const filed = await join(undefined, { database: undefined, file: await fileOf(wiring) })
    expect(plugins.revision).toBe(filed.plugins.revision)
  })

  test.each(['read committed', 'serializable'])('has one winner under %s', async (level) => {
    const schema = newSchema()
    const options = `-c default_transaction_isolation=${level.replace(' ', '\\ ')}`
    const database = `${postgres.url}?options=${encodeURIComponent(options)}`
    const apps = await Promise.all([1, 2, 3, 4].map(() => join(schema, { database })))
    for (let round = 0; round < 5; round++) {
      const { revision } = apps[0].plugins
      const outcomes = await Promise.allSettled(
        apps.map(({ plugins }, at) => plugins.save(marking(`${round} ${at}`), { revision })),
      )
      const codes = outcomes.flatMap(({ reason }) => reason?.code ?? [])
      expect(codes).toEqual(Array(3).fill('WIRING_CONFLICT'))
      const winner = outcomes.find(({ value }) => value).value
      expect(apps.map(({ plugins }) => plugins.revision)).toEqual(Array(4).fill(winner))
    }
    expect(await apps[0].plugins.history()).toHaveLength(5)
    expect(apps.flatMap(({ reported }) => reported)).toEqual([])
  })

  test('with faults stores nothing', async () => {
    const { plugins } = await join(newSchema())
    const error = await failure(plugins.save({ 'before:no.such': marks('a') }))
    expect([error.code, await plugins.history()]).toEqual(['INVALID_WIRING', []])
  })
})

describe('a process that cannot apply a revision', () => {
  async function behind() {
    const schema = newSchema()
    const [old, fresh] = [await join(schema), await join(schema, { plugins: [newer] })]
    const first = await old.plugins.save({ 'before:api.songs.find': [use('require-user')] })
    await fresh.plugins.reload()
    const second = await fresh.plugins.save({ 'before:mail.send': [{ plugin: 'newer' }] })
    await eventually(() => old.reported.length).toBe(1)
    return { schema, old, fresh, first, second }
  }

  test('keeps its guards, and tells onError and the others', async () => {
    const { old, fresh, first, second } = await behind()
    expect(await old.status('GET /songs')).toBe(401)
    expect(old.reported).toMatchObject([
      { code: 'WIRING_NOT_APPLIED', cause: { issues: [{ code: 'UNKNOWN_PLUGIN' }] } },
    ])
    const { revision, processes } = await rolloutOf(fresh)
    expect(revision).toBe(second)
    expect(processes).toContainEqual({ name: expect.any(String), revision: second })
    expect(processes.find((it) => it.problem)).toMatchObject({
      revision: first,
      problem: expect.stringContaining('no plugin "newer"'),
    })
  })

  test('may save only with overwrite', async () => {
    const { old, fresh, first } = await behind()
    for (const options of [{}, { revision: first }]) {
      expect((await failure(old.plugins.save(marking('a'), options))).code).toBe('WIRING_CONFLICT')
    }
    expect(old.reported).toHaveLength(1)
    const revision = await old.plugins.save(marking('a'), { overwrite: true })
    await eventually(() => fresh.plugins.revision).toBe(revision)
    await eventually(async () => (await rolloutOf(fresh)).processes.some((it) => it.problem)).toBe(
      false,
    )
  })

  test('does not start', async () => {
    const { schema } = await behind()
    expect((await failure(join(schema))).message).toContain(`${schema}.wiring_revisions`)
  })

  test('keeps its guards through a later format, and through an emptied table', async () => {
    const schema = newSchema()
    const app = await join(schema)
    const revision = await app.plugins.save({ 'before:api.songs.find': [use('require-user')] })
    await insert(schema, {}, 2)
    expect((await failure(app.plugins.reload())).code).toBe('NEWER_WIRING_FILE')
    expect(await app.plugins.history()).toMatchObject([{ revision }])
    await admin.query(`truncate ${schema}.wiring_revisions`)
    expect((await failure(app.plugins.reload())).message).toContain('was emptied')
    expect(await app.status('GET /songs')).toBe(401)
  })
})

test('a revision whose notification is lost arrives with a heartbeat', async () => {
  const schema = newSchema()
  const { plugins } = await join(schema)
  const listening = `select from pg_stat_activity where query = 'listen "${schema}_wiring"'`
  await eventually(async () => (await admin.query(listening)).rowCount).toBe(1)
  await insert(schema, marking('a'))
  await eventually(() => plugins.wiring()).toEqual(marking('a'))
}, 40_000)

test('a silent process is marked and then forgotten, and a closed one leaves', async () => {
  const schema = newSchema()
  const [one, two] = [await join(schema), await join(schema)]
  await two.plugins.close()
  await admin.query(`insert into ${schema}.wiring_processes values
    ('a', '0 silent', 'r', null, now() - interval '1 minute'),
    ('b', '0 gone', 'r', null, now() - interval '1 hour')`)
  const { processes } = await rolloutOf(one)
  expect(processes).toMatchObject([{ name: '0 silent' }, { revision: one.plugins.revision }])
  expect(processes[0].silentFor).toBeGreaterThanOrEqual(60)
})

describe('history', () => {
  test('lists the newest first, and saving one restores it', async () => {
    const { plugins } = await join(newSchema())
    const [a, b] = [await plugins.save(marking('a')), await plugins.save(marking('b'))]
    const history = await plugins.history()
    expect(history).toEqual([
      { revision: b, savedAt: expect.any(Date), wiring: marking('b') },
      { revision: a, savedAt: expect.any(Date), wiring: marking('a') },
    ])
    expect(await plugins.save(history[1].wiring)).toBe(a)
    expect((await plugins.history()).map(({ revision }) => revision)).toEqual([a, b, a])
  })

  test('an import and a restore are checked as a load is', async () => {
    const importFile = await fileOf(misspelt)
    const { plugins } = await join(newSchema(), { plugins: [pair], importFile })
    await plugins.save({})
    const error = await failure(plugins.save({ ...misspelt, 'after:mail.send': [] }))
    expect(error.code).toBe('INVALID_WIRING')
    await plugins.save(misspelt)
    expect(plugins.wiring()).toEqual(misspelt)
  })
})

describe('the start', () => {
  test('imports a file once, however many processes begin together', async () => {
    const [schema, importFile] = [newSchema(), await fileOf(marking('a'))]
    const apps = await Promise.all(
      [1, 2, 3].map(() => join(schema, { importFile, required: true })),
    )
    for (const { plugins } of apps) expect(plugins.wiring()).toEqual(marking('a'))
    expect(await apps[0].plugins.history()).toHaveLength(1)

    await apps[0].plugins.save({})
    expect((await join(schema, { importFile })).plugins.wiring()).toEqual({})
  })

  test('names the line of a fault in the file to import, and stores nothing', async () => {
    const [schema, importFile] = [newSchema(), await fileOf({ 'before:no.such': marks('a') })]
    expect((await failure(join(schema, { importFile }))).message).toContain('wiring.json:1:')
    const options = { required: true, importFile: await newFile() }
    expect((await failure(join(schema, options))).code).toBe('MISSING_WIRING')
  })

  test('fails without the password in its message if the database refuses', async () => {
    const database = postgres.url.replace(/:[^:@]+@/, ':not-this-one@')
    const { code, message } = await failure(join(newSchema(), { database }))
    expect(code).toBe('WIRING_READ_FAILED')
    expect(message).toContain('password authentication failed')
    expect(message).not.toContain('not-this-one')
  })

  test('needs no right to create once the tables are there', async () => {
    const schema = newSchema()
    await join(schema)
    await admin.query(`create role plain login password 'plain';
      grant usage on schema ${schema} to plain;
      grant select, insert on ${schema}.wiring_revisions to plain;
      grant select, insert, update, delete on ${schema}.wiring_processes to plain`)
    const app = await join(schema, { database: postgres.url.replace(/\/\/.*@/, '//plain:plain@') })
    await app.plugins.save(marking('a'))
    expect([app.plugins.wiring(), app.reported]).toEqual([marking('a'), []])
  })

  test('opens the tables of version 1', async () => {
    await admin.query(readFileSync(new URL('fixtures/version-1.sql', import.meta.url), 'utf8'))
    const app = await join(undefined, { required: true })
    expect(await app.status('GET /songs')).toBe(401)
    const history = await app.plugins.history()
    expect(history).toMatchObject([
      { revision: app.plugins.revision, wiring: app.plugins.wiring() },
      { savedAt: new Date('2026-12-01T09:00:00Z'), wiring: marking('café') },
    ])
    expect(await app.plugins.save(history[1].wiring)).toBe(history[1].revision)
    expect(app.reported).toEqual([])
  })
})

test("the application's pool lends no connection for good, and stays open", async () => {
  const schema = newSchema()
  const database = new pg.Pool({ connectionString: postgres.url, max: 1, application_name: schema })
  const [app, other] = [await join(schema, { database }), await join(schema)]
  const revision = await other.plugins.save(marking('a'))
  await eventually(() => app.plugins.revision).toBe(revision)
  await app.plugins.save(marking('b'))

  await app.plugins.close()
  expect((await database.query('select 1 as one')).rows).toEqual([{ one: 1 }])
  expect(database.listenerCount('error')).toBe(0)
  await database.end()
  const open = `select from pg_stat_activity where application_name = '${schema}'`
  await eventually(async () => (await admin.query(open)).rowCount).toBe(0)

  expect((await failure(app.plugins.save({}))).code).toBe('PLUGINS_CLOSED')
  await app.send()
  expect(app.ran).toEqual(['b'])
})
