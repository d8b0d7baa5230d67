// What watching does to the lazy queries of real libraries, on a real database.
import { createTracer } from '@hookline/debug'
import { startPostgres } from '@hookline/test-tools'
import createKnex from 'knex'
import postgres from 'postgres'
import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished } from 'vitest'
import { EventDispatcher } from './index.ts'
import { tick, withCode } from './testing.ts'

let server, sql, knex
beforeAll(async () => {
  server = await startPostgres()
  // With one connection each, a query that was started has ended before the next one does.
  sql = postgres(server.url, { max: 1 })
  knex = createKnex({ client: 'pg', connection: server.url, pool: { min: 1, max: 1 } })
  await sql`CREATE TABLE rows (id int)`
}, 120_000)
afterAll(async () => {
  await Promise.all([sql.end(), knex.destroy()])
  await server.stop()
}, 120_000)
beforeEach(() => sql`TRUNCATE rows; INSERT INTO rows VALUES (1), (2), (3)`.simple())

const ids = (rows) => rows.map(({ id }) => id)

async function remaining() {
  await tick()
  await knex.raw('SELECT 1')
  return ids(await sql`SELECT id FROM rows ORDER BY id`)
}

describe.each([
  ['an after listener', (dispatcher) => dispatcher.on('after:*', () => {})],
  ['an error listener', (dispatcher) => dispatcher.on('error:*', () => {})],
  ['an around listener', (dispatcher) => dispatcher.on('around:*', (_event, next) => next())],
  [
    'the tracer',
    (dispatcher) => {
      const tracer = createTracer({ dispatcher })
      onTestFinished(() => tracer.stop())
    },
  ],
])('watched by %s', (_, watch) => {
  function hooked(body) {
    const dispatcher = new EventDispatcher()
    watch(dispatcher)
    return dispatcher.hook('rows.query', body)
  }

  it.each([
    ['postgres.js', () => sql`DELETE FROM rows`],
    ['knex', () => knex('rows').delete()],
  ])('a DELETE of %s runs only when it is awaited', async (_, purge) => {
    const query = hooked(purge)()
    expect(await remaining()).toEqual([1, 2, 3])
    await query
    expect(await remaining()).toEqual([])
  })

  it('a query of postgres.js can be read by a cursor', async () => {
    const batches = []
    const query = hooked(() => sql`SELECT id FROM rows ORDER BY id`)()
    for await (const rows of query.cursor(2)) batches.push(ids(rows))
    expect(batches).toEqual([[1, 2], [3]])
  })

  it('a fragment of postgres.js can be part of a query', async () => {
    const above = hooked((id) => sql`id > ${id}`)
    expect(ids(await sql`SELECT id FROM rows WHERE ${above(2)}`)).toEqual([3])
  })
})

it('lets an after guard see all that a caller awaits of postgres.js', async () => {
  const dispatcher = new EventDispatcher()
  dispatcher.on('after:*', (event) => void (event.result = event.result.slice(0, 1)), {
    guard: true,
  })
  const list = dispatcher.hook('rows.list', () => sql`SELECT id FROM rows ORDER BY id`)
  expect([await list(), await list().values(), await list().execute()]).toEqual([
    [{ id: 1 }],
    [[1]],
    [{ id: 1 }],
  ])
  expect(() => list().cursor()).toThrow(withCode('UNGUARDED_RESULT'))
})

it.each([false, true])(
  "runs a listener's own knex query, and not the call's, traced: %s",
  async (isTraced) => {
    const dispatcher = new EventDispatcher()
    const tracer = isTraced && createTracer({ dispatcher })
    dispatcher.on('before:*', ({ args }) => args[0].where('id', '<', 3))
    dispatcher.on('before:*', () => knex('rows').insert({ id: 4 }))
    const purge = dispatcher.hook('rows.purge', async (query) => query.where('id', '>', 1))
    await purge(knex('rows').delete())
    if (tracer) tracer.stop()
    expect(await remaining()).toEqual([1, 3, 4])
  },
)
