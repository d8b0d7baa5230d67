import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { launchBrowser, startPostgres } from '@hookline/test-tools'
import type { Page } from 'playwright-core'
import { afterAll, expect, onTestFinished, test } from 'vitest'
import {
  cleanUp,
  spawnExample,
  startExample,
  temporaryFolder,
  type Example,
} from './testing/example-process.ts'

const song = { title: 'Solace', artist: 'Scott Joplin' }
const settings = { DATA_DIR: temporaryFolder() }
const file = join(settings.DATA_DIR, 'wiring.json')

afterAll(cleanUp)

async function openEditor(page: Page, app: Example) {
  await page.goto(`${app.url}/_hooks/`)
  await page.getByLabel('Debug token').fill(app.tokens.debug)
  await page.keyboard.press('Enter')
  await page.getByRole('link', { name: 'Plugins' }).click()
  await page.getByLabel('Search hook points').fill('api.songs.create')
  await page.getByRole('option', { name: 'create' }).click()
  await page.getByRole('heading', { name: 'api.songs.create' }).waitFor()
  return page.getByRole('region', { name: 'before' })
}

async function save(page: Page) {
  await page.getByRole('button', { name: 'Review changes' }).click()
  await page.getByRole('button', { name: 'Save' }).click()
  await page.getByText('The wiring is in force').waitFor()
}

test('an operator requires a role for new songs, which holds until they remove it', async () => {
  const browser = await launchBrowser()
  onTestFinished(() => browser.close())
  const page = await browser.newPage()
  let app = await startExample(settings)
  const create = async (as: 'member' | 'admin' | 'stranger') =>
    (await app[as]('POST', '/api/songs', song)).status

  let before = await openEditor(page, app)
  await before.getByRole('button', { name: 'Add plugin' }).click()
  await page.getByRole('button', { name: 'Require a role' }).click()
  await page.getByRole('textbox', { name: 'Roles 1' }).fill('admin')
  expect(await create('member')).toBe(201)
  await save(page)
  expect(await create('member')).toBe(403)
  expect(await create('stranger')).toBe(401)
  expect(await create('admin')).toBe(201)
  expect(JSON.parse(readFileSync(file, 'utf8')).wiring).toEqual({
    'before:api.songs.create': [{ plugin: 'hookline/require-role', config: { roles: ['admin'] } }],
  })

  await app.stop()
  app = await startExample(settings)
  expect(await create('member')).toBe(403)

  before = await openEditor(page, app)
  await before.getByRole('button', { name: 'Require a role', exact: true }).click()
  await before.getByRole('button', { name: 'Remove', exact: true }).click()
  await save(page)
  expect(await create('member')).toBe(201)
  await app.stop()
}, 180_000)

test('servers that share a database start from the file, and follow each other', async () => {
  const postgres = await startPostgres()
  onTestFinished(() => postgres.stop())
  const shared = { DATABASE_URL: postgres.url, DATA_DIR: temporaryFolder() }
  const wiring = { 'before:api.songs.create': [{ plugin: 'hookline/restrict-method' }] }
  writeFileSync(join(shared.DATA_DIR, 'wiring.json'), JSON.stringify({ version: 1, wiring }))
  const one = await startExample(shared)
  const two = await startExample({ DATABASE_URL: postgres.url })
  const create = async () => (await two.member('POST', '/api/songs', song)).status
  expect(await create()).toBe(405)

  const { revision } = (await one.debug('GET', '/_hooks/plugins')).body
  await one.debug('PUT', '/_hooks/plugins/wiring', { wiring: {}, revision })
  await expect.poll(create, { timeout: 30_000 }).toBe(201)

  expect(await two.stop()).toMatchObject({ code: 0, stderr: '' })
  const { processes } = (await one.debug('GET', '/_hooks/plugins/processes')).body
  expect(processes).toMatchObject([{ name: expect.stringMatching(`:${one.pid}$`) }])
  await one.stop()
}, 180_000)

test('a broken wiring stops the start, and says where', async () => {
  writeFileSync(file, '{ "version": 1,')
  const { code, stderr } = await spawnExample(settings).exited
  expect(code).toBe(1)
  expect(stderr).toMatch(/^\S*wiring\.json:1:\d+: .*\n$/)
})
