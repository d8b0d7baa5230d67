import { fork } from 'node:child_process'
import { once } from 'node:events'
import { startPostgres, type Postgres } from '@hookline/test-tools'
import pg from 'pg'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { eventually, use } from './testing.ts'

const guarded = { 'before:api.songs.find': [use('require-user')] }
const children = []
let postgres: Postgres
let fleet

async function spawnMember(code = 'new') {
  const program = new URL('fleet-member.fixture.ts', import.meta.url)
  const child = fork(program, [postgres.url, code], { execArgv: ['--import', 'tsx'] })
  children.push(child)
  const exited = once(child, 'exit')
  const answer = async () => (await Promise.race([once(child, 'message'), exited]))[0]
  expect(await answer()).toBe('ready')
  return { child, exited, ask: (...question) => (child.send(question), answer()) }
}

const askAll = (question) => Promise.all(fleet.map(({ ask }) => ask(question)))

async function query(text) {
  const client = new pg.Client(postgres.url)
  await client.connect()
  return (await client.query(text).finally(() => client.end())).rows
}

beforeAll(async () => {
  postgres = await startPostgres()
  fleet = await Promise.all([spawnMember(), spawnMember(), spawnMember('old')])
}, 180_000)
afterAll(async () => {
  for (const child of children) child.kill('SIGKILL')
  await postgres?.stop()
})

test('of saves in three processes one wins, and all put it in force', async () => {
  const [revision] = await askAll('revision')
  const outcomes = await Promise.all(
    fleet.map(({ ask }, priority) =>
      ask('save', { 'before:api.*': [{ ...use('require-user'), priority }] }, { revision }),
    ),
  )
  const winners = outcomes.filter((it) => it !== 'WIRING_CONFLICT')
  expect(winners).toHaveLength(1)
  expect(await askAll('revision')).toEqual(Array(3).fill(winners[0]))
  expect(await askAll('status')).toEqual([401, 401, 401])
})

test('the guards outlast an outage, and every process listens again after it', async () => {
  const [one] = fleet
  await one.ask('save', guarded)
  await postgres.restart(async () => {
    expect(await one.ask('save', {})).toBe('WIRING_READ_FAILED')
    const told = Array(3).fill([expect.stringMatching(/^WIRING_(READ|WRITE)_FAILED$/)])
    await eventually(() => askAll('reported')).toEqual(told)
    expect(await askAll('status')).toEqual([401, 401, 401])
  })
  await one.ask('save', {})
  await eventually(() => askAll('status')).toEqual([200, 200, 200])
  await eventually(() =>
    query(`select from pg_stat_activity where query = 'listen "hookline_wiring"'`),
  ).toHaveLength(3)
}, 120_000)

test('a process with older code keeps its guard, and follows again once it can', async () => {
  const [one, , old] = fleet
  const revision = await one.ask('save', guarded)
  await eventually(() => askAll('status')).toEqual([401, 401, 401])
  await one.ask('save', { 'before:api.songs.find': [{ plugin: 'newer' }] })
  await eventually(() =>
    query('select name, revision from hookline.wiring_processes where problem is not null'),
  ).toEqual([{ name: expect.stringMatching(`:${old.child.pid}$`), revision }])
  await eventually(() => askAll('status')).toEqual([200, 200, 401])
  await one.ask('save', {})
  await eventually(() => askAll('status')).toEqual([200, 200, 200])
}, 120_000)

test('following the database keeps no process alive', async () => {
  const [{ child, exited }] = fleet
  child.disconnect()
  expect(await exited).toEqual([0, null])
}, 60_000)
