import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { start, use } from '../testing.ts'

beforeEach(() => void vi.stubEnv('HOOKLINE_JWT_SECRET', 's'.repeat(32)))
afterEach(() => vi.unstubAllEnvs())

const authenticate = use('authenticate', { audience: 'songs' })
const admins = use('require-role', { roles: ['admin'] })
const removeNotes = use('remove-fields', { fields: ['notes'] })

async function warningsFor(wiring, declare?) {
  const app = await start()
  declare?.(app)
  await app.plugins.save(wiring)
  expect(app.dispatcher.verify()).toEqual([])
  return app.dispatcher.verify({ strict: true }).map(({ code, message }) => `${code} ${message}`)
}

test.each([
  { 'before:api.songs.*': [admins, authenticate] },
  { 'before:api.*': [authenticate], 'before:api.songs.get': [{ ...admins, priority: 1 }] },
])('a strict verify reports a role check ahead of authenticate, once (%#)', async (wiring) => {
  expect(await warningsFor(wiring)).toEqual([
    expect.stringMatching(/^PLUGIN_ORDER .*require-role.* runs ahead of "hookline\/authenticate"/),
  ])
})

test.each([
  { 'before:api.songs.*': [authenticate, admins] },
  { 'before:api.songs.get': [admins], 'before:api.*': [authenticate] },
  { 'before:api.songs.*': [{ ...admins, enabled: false }, authenticate] },
  { 'before:api.songs.*': [admins], 'after:api.songs.*': [removeNotes] },
])('it says nothing of a sound order (%#)', async (wiring) => {
  expect(await warningsFor(wiring)).toEqual([])
})

test('it reports a hook from code ahead of remove-fields, until the entry goes first', async () => {
  const declare = ({ songs }) => songs.after(function summarise() {})
  expect(await warningsFor({ 'after:api.songs.*': [removeNotes] }, declare)).toEqual([
    expect.stringMatching(/^PLUGIN_ORDER .*"summarise".* a priority above 0/),
  ])
  const first = { 'after:api.songs.*': [{ ...removeNotes, priority: 1 }] }
  expect(await warningsFor(first, declare)).toEqual([])
})

test('it reports authenticate with no audience', async () => {
  expect(await warningsFor({ 'before:api.*': [use('authenticate')] })).toEqual([
    expect.stringMatching(/^NO_AUDIENCE /),
  ])
})

test("it reports a route that misses a service's entry, though the API has the same plugin", async () => {
  const declare = ({ api }) => api.resource('notes', { get() {} }, { path: '/songs/:songId/notes' })
  const members = use('require-role', { roles: ['member'] })
  const wiring = { 'before:api.*': [members], 'before:api.songs.*': [admins] }
  expect(await warningsFor(wiring, declare)).toEqual([expect.stringMatching(/^MISSED_GUARD /)])
  expect(await warningsFor({ ...wiring, 'before:api.notes.*': [admins] }, declare)).toEqual([])
})
