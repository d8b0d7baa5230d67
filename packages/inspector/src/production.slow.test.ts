// The page over a tracer at its production setting. SCREENSHOTS=folder keeps a picture of each case.
import { Hookable } from '@hookline/core'
import { createDebugHandler, createTracer } from '@hookline/debug'
import { createApi } from '@hookline/rest'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import {
  accessibilityFaults,
  createApplication,
  eventually,
  screenshot,
  textsOf,
  token,
  useBrowser,
} from './testing.ts'
import { createWired } from './wiring/testing.ts'

const { inspect } = useBrowser()
const nothing = () => {}
const holding = (...texts) => texts.map((text) => expect.stringContaining(text))
const findings = (page) => page.getByRole('list', { name: 'Findings' }).getByRole('listitem')
const open = (page, list) => page.getByRole('navigation', { name: 'Lists' }).getByText(list).click()
const column = (page, index) => page.getByRole('row').locator(`[role=cell]:nth-child(${index})`)

/** A shop with a slow listener, a hung one and a rare failure, and 10,000 calls on top of them. */
async function plantBugs() {
  const { dispatcher, users } = createApplication()
  const tracer = createTracer({ dispatcher, changes: false })
  const reserve = dispatcher.hook('stock.reserve', async (order) => order)
  const place = dispatcher.hook('orders.place', async (order) => reserve(order))
  const on = (event, name, listener, options?) =>
    dispatcher.on(event, listener, { name, ...options })
  on('around:orders.*', 'transaction', (_, next) => next())
  on('before:orders.place', 'signedIn', () => true, { guard: true })
  on('before:orders.place', 'checkFraud', ({ args }) =>
    args[0].id % 20 === 7 ? new Promise((resolve) => setTimeout(resolve, 1500)) : undefined,
  )
  on('before:stock.reserve', 'lockStock', ({ args }) => args[0].isLocked && new Promise(nothing))
  on('after:orders.place', 'printInvoice', ({ result }) => result.address.city.trim())

  const address = { city: 'Leeds' }
  await Promise.all(
    Array.from({ length: 60 }, (_, id) => id).map(async (id) => {
      // Each begins once the one before has had its turn, so only the planted wait makes one slow.
      for (let turn = 0; turn < id; turn++) await new Promise(setImmediate)
      await place({ id, address })
    }),
  )
  void place({ id: 1, isLocked: true })
  await place({ id: 2 }).catch(nothing)
  for (let call = 0; call < 10_000; call++) users.count()
  return { dispatcher, tracer, handler: createDebugHandler({ tracer, token }) }
}

describe('a planted bug is found in one step:', () => {
  test('the listener that is slow on one call in twenty', async () => {
    const { page } = await inspect((await plantBugs()).handler, '#/calls')

    await open(page, 'Slowest')
    await textsOf(findings(page)).toEqual([
      expect.stringMatching(/^checkFraud .* took \d\.\d s of/),
    ])
    await textsOf(page.getByRole('option').nth(2)).toEqual(holding('most in checkFraud'))
    await screenshot(page, 'slowest')

    await page.getByRole('link', { name: 'Listeners' }).click()
    await page.getByRole('button', { name: 'p99' }).click()
    await textsOf(column(page, 1)).toSatisfy((names) => names.slice(0, 2).includes('checkFraud'))
    const cells = page.getByRole('row').filter({ hasText: 'checkFraud' }).getByRole('cell')
    await textsOf(cells.nth(6)).toEqual([expect.stringMatching(/[µm]s$/)])
    await textsOf(cells.nth(8)).toEqual([expect.stringMatching(/ s$/)])
    await screenshot(page, 'percentiles')
  })

  test('the call that hangs', async () => {
    const { page } = await inspect((await plantBugs()).handler, '#/calls')

    await open(page, 'Running 1')
    const waits =
      /^The call waits for lockStock \(before in stock\.reserve, .*\), which has run for \d/
    await textsOf(findings(page)).toEqual([expect.stringMatching(waits)])
    await screenshot(page, 'running')
    await textsOf(findings(page)).not.toEqual(await findings(page).allInnerTexts())
  })

  test('the one failure among 10,000 calls', async () => {
    const { page } = await inspect((await plantBugs()).handler, '#/calls')

    await open(page, 'Failed 1')
    const threw = /^printInvoice .* threw TypeError at production\.slow\.test\.ts:\d+$/
    await textsOf(findings(page).first()).toEqual([expect.stringMatching(threw)])
    await screenshot(page, 'failed')
    await page.reload()
    await textsOf(page.getByRole('option')).toEqual(holding('TypeError'))
  })
})

function setUp(tracing = {}) {
  const application = createApplication()
  const tracer = createTracer(application.dispatcher, { changes: false, ...tracing })
  return { ...application, tracer, handler: createDebugHandler({ tracer, token }) }
}

test('a failed background listener marks its call, and searches find what threw or was skipped', async () => {
  const { dispatcher, users, send, handler } = setUp()
  const { page } = await inspect(handler, '#/calls?list=failed')
  await page.getByText('No call has failed').waitFor()
  const bounce = () => Promise.reject(new RangeError())
  dispatcher.on('after:mail.send', bounce, { background: true })
  const log = vi.spyOn(console, 'error').mockImplementation(nothing)
  onTestFinished(() => log.mockRestore())
  dispatcher.on('before:users.count', nothing, { when: () => false })
  await Promise.all([send('ada'), users.create({}), users.count()])

  await textsOf(page.getByRole('option')).toEqual(holding('bounce failed'))
  await open(page, 'Recent')
  await textsOf(page.getByRole('option')).toHaveLength(3)
  await page.getByRole('searchbox').fill('threw')
  await textsOf(page.getByRole('option')).toEqual(holding('mail.send'))
  await page.getByRole('searchbox').fill('skipped')
  await textsOf(page.getByRole('option')).toEqual(holding('users.count'))
})

test('a background listener that hangs keeps its call among the running ones', async () => {
  const { dispatcher, send, handler } = setUp()
  dispatcher.on('after:mail.send', () => new Promise(nothing), { name: 'log', background: true })
  await send('ada')
  const { page } = await inspect(handler, '#/calls?list=running')

  await textsOf(page.getByRole('option')).toEqual(holding('has left behind log'))
  await textsOf(findings(page).first()).toEqual([expect.stringMatching(/log .* has run for \d/)])
})

test('a request is listed by its verb, declared path and status', async () => {
  const { dispatcher, handler } = setUp()
  const api = createApi({ dispatcher })
  api.endpoint('/songs/:id', { get: () => 'Solace' })
  const { page } = await inspect(handler, '#/calls?q=GET')
  await api.fetch(new Request('http://localhost/songs/7'))

  await textsOf(page.getByRole('option')).toEqual(holding('GET /songs/:id 200'))
  await textsOf(page.locator('.facts code')).toEqual(['GET /songs/:id 200'])
})

test('the switch turns `changes` on, and "no change" is said only of a whole comparison', async () => {
  const { tracer, users, handler } = setUp({ snapshot: { width: 2 } })
  users.count()
  const { page } = await inspect(handler, '#/calls')
  await page.getByText('This call was not compared').waitFor()

  await page.getByRole('switch', { name: 'Compare changes' }).check()
  await eventually(() => tracer.changes).toBe(true)
  users.count()
  await page.getByText('The tracer saw no change').waitFor()
  await users.create({ a: 1, b: 2, c: 3 })
  await page.getByText('too large to compare in full').waitFor()
  expect(await page.getByText('saw no change').count()).toBe(0)

  tracer.changes = false
  await eventually(() => page.getByRole('switch').isChecked()).toBe(false)
})

test('the table of listeners sorts both ways, and no view loads every trace', async () => {
  const { dispatcher, users, send, handler } = setUp({ limit: 5000 })
  dispatcher.group(
    'audit',
    () => void dispatcher.on('before:users.count', nothing, { name: 'often' }),
  )
  dispatcher.on('before:users.create', nothing, { name: 'never' })
  dispatcher.on('before:mail.send', nothing, { name: 'seldom' })
  for (let call = 0; call < 2000; call++) users.count()
  await send('ada')
  const asked = new Set()
  const spying = (request) => (asked.add(request.url.split('_hooks')[1]), handler(request))
  const { page } = await inspect(spying, '#/listeners')

  await page.getByRole('button', { name: 'Runs' }).click()
  await textsOf(column(page, 1)).toEqual(['often group audit', 'seldom', 'never'])
  await page.getByRole('button', { name: 'Runs' }).click()
  await textsOf(column(page, 5)).toEqual(['1', '2,000', ''])
  await page.getByRole('button', { name: 'Listener' }).click()
  await textsOf(page.locator('[aria-sort=ascending]')).toEqual(['Listener'])
  await page.reload()
  await textsOf(column(page, 1)).toEqual(holding('never', 'often', 'seldom'))
  const traces = [...asked].filter((path) => path.startsWith('/traces'))
  expect(traces.sort()).toEqual(['/traces/listeners', '/traces/recent?limit=500'])
})

test('one failed fetch leaves the page live, and it gets the calls at the next try', async () => {
  const { users, handler } = setUp()
  users.count()
  let failures = 1
  const flaky = async (request) =>
    request.url.includes('/traces') && request.headers.has('Authorization') && failures-- > 0
      ? new Response(null, { status: 502 })
      : handler(request)
  const { page } = await inspect(flaky, '#/calls')

  await textsOf(page.getByRole('option')).toEqual(holding('users.count'))
  await textsOf(page.getByRole('status')).toEqual(['Live'])
  expect(failures).toBeLessThan(0)
})

test('the page names the process that answered, and says when another does', async () => {
  let { handler } = setUp()
  const { page } = await inspect((request) => handler(request), '#/calls')
  const first = await page.locator('.process').innerText()
  expect(first).toContain(`${process.pid}@`)
  expect(await page.getByRole('alert').count()).toBe(0)

  handler = setUp().handler
  await textsOf(page.getByRole('alert')).toEqual(holding(`in place of ${first}`))
  await textsOf(page.locator('.process')).not.toEqual([first])
  await page.getByRole('button', { name: 'Dismiss' }).click()
  await textsOf(page.getByRole('alert')).toEqual([])
})

test('a number key switches no view behind a dialog', async () => {
  const { page } = await inspect((await createWired()).handler, '#/plugins/users.create')
  await page.getByRole('button', { name: 'Add plugin' }).first().click()
  await page.getByRole('dialog').getByRole('button', { name: 'Close' }).focus()
  await page.keyboard.press('2')
  expect(await page.evaluate(() => location.hash)).toBe('#/plugins/users.create')

  await page.keyboard.press('Escape')
  await page.keyboard.press('2')
  await eventually(() => page.url()).toContain('#/calls')
})

/** An error, two warnings and a renamed method. */
function addProblems(dispatcher) {
  class Songs {
    add() {}
  }
  Hookable('songs', { dispatcher, renamed: { create: 'add' } })(Songs)
  dispatcher.on('before:songs.create', nothing, { name: 'legacy' })
  dispatcher.on('before:users.craete', nothing)
  for (let time = 0; time < 2; time++) dispatcher.on('saved', nothing)
}

test('warnings stand apart from errors, and a renamed method shows its old name', async () => {
  const { dispatcher, handler } = setUp()
  addProblems(dispatcher)
  const { page } = await inspect(handler, '#/methods/songs.add')
  await page.getByText('renamed from create').waitFor()
  await page.getByText('old name create').waitFor()

  await page.getByRole('link', { name: 'Problems 1' }).click()
  const codes = (name) => textsOf(page.getByRole('region', { name }).locator('.tag'))
  await codes('Errors').toEqual(['UNKNOWN_HOOK_POINT'])
  await codes('Warnings').toEqual(['DUPLICATE_LISTENER', 'RENAMED_HOOK_POINT'])
})

test.each(['light', 'dark'])(
  'axe finds nothing in any view, in %s',
  async (colorScheme) => {
    const { dispatcher, tracer, handler } = await plantBugs()
    addProblems(dispatcher)
    tracer.changes = true
    dispatcher.on('before:songs.play', ({ args }) => void args[0].plays++)
    dispatcher.on('before:songs.play', nothing, { when: () => false })
    dispatcher.hook('songs.play', nothing)({ plays: 0 })
    const { page } = await inspect(handler, '', { colorScheme })
    const views = {
      'methods/orders.place': 'printInvoice',
      'methods/songs.play': 'skipped',
      'methods/event:saved': 'gets the payload',
      'methods?q=nowhere': 'Nothing matches',
      calls: 'changed by',
      'calls?list=failed': 'threw TypeError',
      'calls?list=slowest': 'of the call’s',
      'calls?list=running': 'The call waits',
      'calls/999999?list=running': 'This call has ended',
      'listeners?sort=-p99': 'lockStock',
      'listeners/not-called': 'legacy',
      'listeners/orphaned': 'users.count',
      problems: 'A listener is registered twice',
    }
    for (const [view, text] of Object.entries(views)) {
      await page.evaluate((hash) => (location.hash = hash), `#/${view}`)
      await page.getByRole('main').getByText(text).first().waitFor()
      await screenshot(page, `${colorScheme}-${view}`)
      expect.soft(await accessibilityFaults(page), view).toEqual([])
    }
    await page.getByRole('button', { name: 'Settings' }).click()
    expect.soft(await accessibilityFaults(page), 'settings').toEqual([])
    await page.getByRole('button', { name: 'Forget the token' }).click()
    await page.getByLabel('Debug token').waitFor()
    expect(await accessibilityFaults(page), 'the token form').toEqual([])
  },
  240_000,
)
