import { hostname } from 'node:os'
import { EventDispatcher, Hookable } from '@hookline/core'
import { createDebugHandler } from '@hookline/debug'
import { createPlugins } from '@hookline/plugins'
import { createApi } from '@hookline/rest'
import { startPostgres, type Postgres } from '@hookline/test-tools'
import type { Page } from 'playwright-core'
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import { z } from 'zod'
import {
  accessibilityFaults,
  createApplication,
  eventually,
  textsOf,
  token,
  useBrowser,
} from '../testing.ts'
import { button, createWired, MARKUP, review, save } from './testing.ts'

const { inspect } = useBrowser()
const FIND = 'before:api.songs.find'
const AT_FIND = '#/plugins/api.songs.find'
const authenticate = { plugin: 'hookline/authenticate', config: { audience: 'songs' } }
const requireUser = { plugin: 'hookline/require-user' }
const newer = { id: 'newer', name: 'Newer', config: z.object({}), run() {} }

let postgres: Postgres
let schemas = 0
beforeAll(async () => {
  vi.stubEnv('HOOKLINE_JWT_SECRET', 'a-secret-of-at-least-32-characters')
  postgres = await startPostgres()
}, 120_000)
afterAll(async () => {
  vi.unstubAllEnvs()
  await postgres?.stop()
})

/** Copies of one application on one wiring, each with the plugins of its own that are given. */
function fleetOf(...copies) {
  const schema = `editor_${++schemas}`
  return Promise.all(
    copies.map(async (own) => {
      const dispatcher = new EventDispatcher({ onError() {} })
      createApi({ dispatcher }).resource('songs', { find: () => [] })
      const database = postgres.url
      const plugins = await createPlugins({ dispatcher, database, schema, plugins: own })
      onTestFinished(() => plugins.close())
      return { plugins, handler: createDebugHandler({ plugins, token }) }
    }),
  )
}

const summary = (page: Page) =>
  eventually(() => page.getByRole('region', { name: 'Processes' }).locator('> p').innerText())

async function add(page: Page, name: string) {
  const lane = page.getByRole('region', { name: 'before' })
  await lane.getByRole('button', { name: 'Add plugin' }).click()
  await page.getByRole('dialog').getByRole('button', { name }).click()
}

async function expectAccessible(page: Page) {
  for (const colorScheme of ['light', 'dark'] as const) {
    await page.emulateMedia({ colorScheme })
    expect(await accessibilityFaults(page)).toEqual([])
  }
}

test('with a file, the editor says that it speaks for one process', async () => {
  const { handler } = await createWired()
  const { page } = await inspect(handler, '#/plugins/users.create')
  await summary(page).toContain(`speaks for one process: ${hostname()}:${process.pid}.`)
  expect(await button(page, 'History').count()).toBe(0)
})

test('the palette, a form and its errors are accessible', async () => {
  const { handler } = await createWired({ 'before:users.*': [{ plugin: 'a', enabled: false }] })
  const { page } = await inspect(handler, '#/plugins/users.create')
  await page.getByRole('button', { name: 'Add plugin' }).first().click()
  await expectAccessible(page)
  await page.getByRole('button', { name: 'Everything' }).click()
  await review(page)
  await button(page, 'Save').click()
  await page.getByText('Correct the marked fields').waitFor()
  await expectAccessible(page)
})

test('a save shows how far it has spread, and why a process cannot apply it', async () => {
  const [fresh, old] = await fleetOf([{ ...newer, id: MARKUP.replaceAll(' ', '/') }], [])
  const { page } = await inspect(fresh.handler, AT_FIND)
  await summary(page).toBe('The database has no wiring yet.')
  await add(page, 'Require a user')
  await save(page)
  const first = fresh.plugins.revision.slice(0, 8)
  await summary(page).toBe(`Revision ${first} is in force in 2 of 2 processes.`)
  expect(old.plugins.wiring()).toEqual({ [FIND]: [requireUser] })

  await add(page, 'Newer')
  await save(page)
  await summary(page).toMatch(/in force in 1 of 2 processes. 1 cannot apply it.$/)
  await expectAccessible(page)
  await button(page, 'Processes').click()
  await textsOf(page.locator('.review .cannot-apply')).toEqual([
    expect.stringMatching(`^cannot apply .* revision ${first} .* no plugin "<img`),
  ])
  expect(await page.locator('img').count()).toBe(0)
  await expectAccessible(page)
})

test('a process that is behind says why it does not save, and the draft stays', async () => {
  const [fresh, old] = await fleetOf([newer], [])
  await fresh.plugins.save({ [FIND]: [{ plugin: 'newer' }] })
  const { page } = await inspect(old.handler, AT_FIND)
  await add(page, 'Require a user')
  await review(page)
  await button(page, 'Save').click()
  await page.getByRole('alert').getByText('this process was behind').waitFor()
  await textsOf(page.locator('.review li')).toEqual(['added Require a user'])
  expect(await fresh.plugins.history()).toHaveLength(1)
})

test('the history shows what a restore would change, and restores in every process', async () => {
  const [one, two] = await fleetOf([], [])
  const first = await one.plugins.save({ [FIND]: [authenticate, requireUser] })
  await one.plugins.save({ [FIND]: [authenticate] })
  const { page } = await inspect(one.handler, AT_FIND)
  await button(page, 'History').click()
  await textsOf(page.locator('.palette li')).toEqual([
    expect.stringContaining(`in force Changed ${FIND}`),
    expect.stringContaining(first.slice(0, 8)),
  ])
  await expectAccessible(page)
  await page.getByRole('button', { name: first.slice(0, 8) }).click()
  await textsOf(page.locator('.review li')).toEqual(['added Require a user'])
  await button(page, 'Restore').click({ trial: true })
  await expectAccessible(page)
  await button(page, 'Restore').click()
  await page.getByText(`Restored revision ${first.slice(0, 8)}.`).waitFor()
  await eventually(() => two.plugins.revision).toBe(first)
  await textsOf(page.locator('.entry h3')).toEqual(['Authenticate', 'Require a user'])
})

test('plugins that defeat each other are saved only past a warning', async () => {
  const [{ plugins, handler }] = await fleetOf([])
  await plugins.save({ [FIND]: [authenticate, requireUser] })
  const { page } = await inspect(handler, AT_FIND)
  await button(page, 'Move Require a user').press('ArrowUp')
  let held
  await page.route('**/warnings', (route) => void (held = route), { times: 1 })
  await review(page)
  await eventually(() => held).toBeDefined()
  await button(page, 'Save').click({ force: true })
  await held.continue()

  await textsOf(page.getByRole('alert').locator('li')).toEqual([
    expect.stringContaining('runs ahead of "hookline/authenticate"'),
  ])
  expect(await plugins.history()).toHaveLength(1)
  await expectAccessible(page)
  await button(page, 'Save anyway').click()
  await eventually(() => plugins.wiring()).toEqual({ [FIND]: [requireUser, authenticate] })
})

test("an entry on a method's old name shows where it runs", async () => {
  const application = createApplication()
  class Accounts {
    register() {}
  }
  const { dispatcher } = application
  Hookable('accounts', { dispatcher, renamed: { create: 'register' } })(Accounts)
  const { handler } = await createWired(
    { 'before:accounts.create': [{ plugin: 'a' }] },
    application,
  )
  const { page } = await inspect(handler, '#/plugins/accounts.register')
  await textsOf(page.locator('.entry .via')).toEqual(['via before:accounts.create'])
  await page.getByRole('option', { name: 'accounts.create' }).click()
  await page.getByText('reaches 1 hook point: accounts.register').waitFor()
})
