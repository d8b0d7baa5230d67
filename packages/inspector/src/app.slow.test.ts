import { EventDispatcher } from '@hookline/core'
import { createDebugHandler, createTracer } from '@hookline/debug'
import { describe, expect, test } from 'vitest'
import {
  createApplication,
  eventually,
  serve,
  signIn,
  textsOf,
  token,
  useBrowser,
} from './testing.ts'

const { newPage, inspect } = useBrowser()
const nothing = () => {}
const title = (page) => page.getByRole('heading', { level: 1 })
const steps = (page) => page.getByRole('list', { name: 'Steps' }).getByRole('listitem')
const holding = (...texts) => texts.map((text) => expect.stringContaining(text))

function setUp(tracing = {}) {
  const application = createApplication()
  const tracer = createTracer(application.dispatcher, tracing)
  return { ...application, tracer, handler: createDebugHandler({ tracer, token }) }
}

describe('access', () => {
  test('the token is asked for, kept for the tab, and never put in an address', async () => {
    const [{ url }, page] = await Promise.all([serve(setUp().handler), newPage()])
    const addresses = []
    page.on('request', (request) => addresses.push(request.url()))
    await page.goto(`${url}/_hooks/`)

    await signIn(page, 'wrong')
    await textsOf(page.getByRole('alert')).toEqual(holding('refused that token'))
    await signIn(page, ` ${token} `)
    await textsOf(title(page)).toEqual(['mail.send'])
    await page.reload()
    await page.getByRole('button', { name: 'Settings' }).click()
    await page.getByRole('button', { name: 'Forget the token' }).click()
    await page.getByLabel('Debug token').waitFor()

    expect([...addresses, page.url()].filter((it) => it.includes(token))).toEqual([])
    expect(addresses.filter((it) => !it.startsWith(`${url}/_hooks/`))).toEqual([])
    expect(await page.evaluate(() => sessionStorage.length + localStorage.length)).toBe(0)
  })

  test.each([
    ['/_hooks', '', '/_hooks'],
    ['/admin/hooks', '', '/admin/hooks/'],
    ['/', '', '/'],
    ['/_hooks', '/proxy/app', '/proxy/app/_hooks'],
    ['/', '/mounted', '/mounted'],
  ])('a cookie opens base %s behind prefix "%s" at %s', async (basePath, prefix, path) => {
    const authorize = (request) => request.headers.get('Cookie') === 'role=admin'
    const handler = createDebugHandler({ dispatcher: setUp().dispatcher, authorize, basePath })
    const { url } = await serve(async (request) =>
      request.url.includes(prefix)
        ? handler(new Request(request.url.replace(prefix, ''), { headers: request.headers }))
        : new Response(null, { status: 404 }),
    )
    const page = await newPage()
    await page.context().addCookies([{ name: 'role', value: 'admin', url }])

    await page.goto(url + path)

    await textsOf(title(page)).toEqual(['mail.send'])
    await textsOf(page.getByRole('status')).toEqual(['Live'])
  })
})

describe('methods', () => {
  test('the pipeline goes left to right in run order, and follows changes', async () => {
    const { dispatcher, handler } = setUp()
    const on = (event, name, options) =>
      dispatcher.on(event, nothing, { name, source: `src/${name}.ts:7:3`, ...options })
    on('error:*', 'report')
    on('after:users.create', 'audit', { labels: { team: 'legal' } })
    on('before:users.create', 'trim')
    on('before:users.*', 'admins', { priority: 9, guard: true })
    on('around:users.create', 'retry')
    const { page } = await inspect(handler, '#/methods/users.create')
    const cards = page.getByRole('article').getByRole('listitem')

    await textsOf(cards).toEqual([
      '1 retry priority 0 retry.ts:7',
      '2 admins priority 9 guard via before:users.* admins.ts:7',
      '3 trim priority 0 trim.ts:7',
      expect.stringMatching(/^4 create\(\) testing\.ts:\d+$/),
      '5 audit priority 0 team: legal audit.ts:7',
      '1 report priority 0 via error:* report.ts:7',
    ])
    const lefts = await cards.evaluateAll((all) => all.map((it) => it.getBoundingClientRect().x))
    expect([...new Set(lefts)]).toEqual(lefts.toSpliced(1, 1).sort((a, b) => a - b))
    await textsOf(page.getByRole('option')).toEqual(['send 1', 'create 5', 'count 2'])

    on('before:users.create', 'late', { priority: 99 })
    await textsOf(cards.nth(1)).toEqual(holding('2 late'))
    await textsOf(page.getByRole('option', { selected: true })).toEqual(['create 6'])
  })

  test('the keyboard searches and chooses, and the address restores both', async () => {
    const { page } = await inspect(setUp().handler)

    await page.keyboard.press('/')
    await page.keyboard.type('USERS. c')
    await textsOf(page.getByRole('option')).toEqual(['create 0', 'count 0'])
    await page.keyboard.press('ArrowDown')
    await textsOf(title(page)).toEqual(['users.count'])
    await page.reload()
    await textsOf(title(page)).toEqual(['users.count'])
    expect(await page.getByRole('searchbox').inputValue()).toBe('USERS. c')

    await page.keyboard.press('/')
    await page.keyboard.press('Escape')
    await textsOf(page.getByRole('option')).toHaveLength(3)
    await page.keyboard.press('4')
    await page.getByText('No problems').waitFor()
    await page.goBack()
    await textsOf(title(page)).toEqual(['users.count'])
  })

  test('a source links to the chosen editor, and only if it names a file', async () => {
    const { dispatcher, handler } = setUp()
    const sources = ['src/a b#.ts:3:9', 'C:\\app\\a.ts:1:2', 'javascript:alert(1)//:1:1', 'unknown']
    for (const source of sources) dispatcher.on('before:mail.send', nothing, { source })
    const { page } = await inspect(handler)
    const links = page.getByRole('region', { name: 'before' }).getByRole('link')
    const hrefs = () => links.evaluateAll((all) => all.map((it) => it.href))

    await page.getByRole('button', { name: 'Settings' }).click()
    await page.getByLabel('Project folder').fill('/home/me/app/')
    await eventually(hrefs).toEqual([
      'vscode://file/home/me/app/src/a%20b%23.ts:3:9',
      'vscode://file/C:/app/a.ts:1:2',
    ])
    await page.getByLabel('Editor').selectOption('WebStorm')
    await page.reload()
    await eventually(hrefs).toContain(
      'webstorm://open?file=%2Fhome%2Fme%2Fapp%2Fsrc%2Fa%20b%23.ts&line=3&column=9',
    )
  })

  test('a cycle is shown in its phase and among the problems', async () => {
    const { dispatcher, handler } = setUp()
    dispatcher.on('after:mail.send', nothing, { name: 'hen', runBefore: 'egg' })
    dispatcher.on('after:mail.send', nothing, { name: 'egg', runBefore: 'hen' })
    dispatcher.on('before:users.craete', nothing, { source: 'src/typo.ts:2:1' })
    const { page } = await inspect(handler)

    await textsOf(page.getByRole('region', { name: 'after' })).toEqual(holding('egg'))
    await page.getByRole('link', { name: 'Problems 2' }).click()
    await textsOf(page.getByRole('region', { name: 'Errors' }).getByRole('listitem')).toEqual(
      holding('ORDER_CYCLE', 'before:users.create'),
    )
    await page.getByRole('link', { name: 'src/typo.ts:2' }).waitFor()
  })
})

describe('calls', () => {
  test('a call appears live, with its nesting, its skips and who changed what', async () => {
    const { dispatcher, users, send, handler } = setUp()
    const lower = ({ args }) => void (args[0].email = args[0].email.toLowerCase())
    dispatcher.on('before:users.create', lower)
    dispatcher.on('before:users.create', nothing, { name: 'never', when: () => false })
    dispatcher.on('after:users.create', ({ result }) => send(result.email), { name: 'welcome' })
    const { page } = await inspect(handler, '#/calls')
    await page.getByText('No calls yet').waitFor()

    await users.create({ email: 'Ada@Example.com' })

    await textsOf(steps(page)).toEqual(
      holding(
        'users.create',
        'before lower changed args[0].email',
        'before never skipped: its condition said no',
        'body create()',
        'after welcome',
        'mail.send',
        'body send()',
      ),
    )
    await textsOf(page.getByRole('list', { name: 'Changes' }).getByRole('listitem')).toEqual(
      holding('args[0].email changed by lower'),
    )
    const left = async (row) => (await steps(page).nth(row).locator('.name').boundingBox()).x
    expect(await left(6)).toBeGreaterThan(await left(3))
    expect(await page.content()).not.toMatch(/ada@example/i)
  })

  test('recorded values and errors are shown', async () => {
    const { dispatcher, send, handler } = setUp({ values: true })
    dispatcher.on('before:mail.send', ({ args }) => void (args[0] = 'new'))
    dispatcher.on('after:mail.send', () => Promise.reject(new RangeError('Too far')))
    await send('old').catch(nothing)

    const { page } = await inspect(handler, '#/calls')

    await textsOf(steps(page).nth(1)).toEqual(holding('"old" → "new"'))
    await textsOf(steps(page).nth(3)).toEqual(holding('threw RangeError: Too far'))
  })

  test('the list pauses, keeps to the limit, and holds on to the call being read', async () => {
    const { dispatcher, users, send, handler } = setUp({ limit: 2 })
    await send('first')
    const { page } = await inspect(handler, '#/calls')
    await page.getByRole('option').click()
    await page.getByRole('button', { name: 'Pause' }).click()

    for (let count = 0; count < 5; count++) users.count()
    // The stream keeps its order, so the calls have arrived once this shows.
    dispatcher.on('before:users.nothing', nothing)
    await page.getByRole('link', { name: 'Problems 1' }).waitFor()
    await textsOf(page.getByRole('option')).toEqual(holding('mail.send'))
    await page.getByRole('button', { name: 'Resume' }).click()

    await textsOf(page.getByRole('option')).toEqual(holding('users.count', 'users.count'))
    await textsOf(title(page)).toEqual(['mail.send'])
    await page.reload()
    await page.getByText('no longer holds this call').waitFor()
  })

  test('after a lost connection the page catches up', async () => {
    const { users, handler } = setUp()
    const { page, disconnect } = await inspect(handler, '#/calls')

    disconnect()
    users.count()

    await textsOf(page.getByRole('option')).toEqual(holding('users.count'))
  })

  test('a stopped tracer says so, and still shows its calls', async () => {
    const { users, tracer, handler } = setUp()
    users.count()
    tracer.stop()

    const { page } = await inspect(handler, '#/calls')

    await page.getByText('The tracer has stopped').waitFor()
    await textsOf(page.getByRole('option')).toEqual(holding('users.count'))
  })

  test('listeners are sorted into called, not called and orphaned', async () => {
    const { dispatcher, users, send, handler } = setUp()
    dispatcher.on('before:mail.send', nothing, { name: 'busy' })
    dispatcher.on('before:users.create', nothing, { name: 'idle' })
    const { page } = await inspect(handler, '#/listeners/called')
    await page.getByText('No listener has run yet').waitFor()

    await send('someone')
    users.count()

    const rows = page.getByRole('rowgroup').getByRole('row')
    await textsOf(rows).toEqual([expect.stringMatching(/^busy .*:\d+ 0 1 0 /)])
    await page.getByRole('link', { name: 'Not called' }).click()
    await textsOf(rows).toEqual(holding('idle'))
    await page.getByRole('link', { name: 'Orphaned' }).click()
    await page.getByRole('link', { name: 'users.count' }).click()
    await textsOf(title(page)).toEqual(['users.count'])
  })
})

test('empty views say what to do', async () => {
  const { page } = await inspect(createDebugHandler({ dispatcher: new EventDispatcher(), token }))

  await page.getByText('@Hookable').waitFor()
  await page.getByRole('link', { name: 'Calls' }).click()
  await page.getByText('createTracer(dispatcher)').waitFor()
  await page.getByRole('link', { name: 'Listeners' }).click()
  await page.getByText('dispatcher.on()').waitFor()
})

test('names are text in every view', async () => {
  const { dispatcher, handler } = setUp({ values: true })
  const name = '<img src=x onerror=alert(1)>'
  const point = `${name}/?#%\u2028.run`
  const run = dispatcher.hook(point, nothing)
  const options = { name, source: name, labels: { [name]: name }, runAfter: `${name}!` }
  dispatcher.on(`before:${point}`, ({ args }) => void (args[0][name] = name), options)
  const { page } = await inspect(handler, `#/methods/${encodeURIComponent(point)}`)
  await page.getByRole('heading', { name, exact: true }).waitFor()
  run({})
  await steps(page).first().waitFor()

  for (const view of ['Calls', 'Listeners', 'Problems', 'Methods']) {
    await page.getByRole('navigation', { name: 'Views' }).getByText(view).click()
    await eventually(() => page.title()).toContain(view)
    await textsOf(page.getByRole('main')).toEqual(holding(name))
    expect(await page.locator('img').count()).toBe(0)
  }
})

test("the theme is the system's until one is chosen, and a phone needs no sideways scroll", async () => {
  const options = { colorScheme: 'dark', viewport: { width: 375, height: 700 } }
  const { page } = await inspect(setUp().handler, '', options)
  const red = () =>
    page.evaluate(() => +/\d+/.exec(getComputedStyle(document.body).backgroundColor))
  expect(await red()).toBeLessThan(50)

  await page.getByRole('button', { name: 'Settings' }).click()
  await page.getByLabel('Theme').selectOption('Light')

  await eventually(red).toBeGreaterThan(200)
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375)
})

test('2,000 methods and 10,000 listeners leave the document small', async () => {
  const dispatcher = new EventDispatcher()
  const points = Array.from({ length: 2000 }, (_, n) => `service${Math.floor(n / 20)}.method${n}`)
  const [crowded] = points.map((point) => dispatcher.hook(point, nothing))
  for (let n = 0; n < 10_000; n++) {
    const event = `before:${points[n < 8000 ? n % 2000 : 0]}`
    dispatcher.on(event, nothing, { name: `listener${n}`, source: `src/listeners.ts:${n}:1` })
  }
  const handler = createDebugHandler({ tracer: createTracer(dispatcher), token })
  crowded()
  const { page } = await inspect(handler)
  const expectSmall = async () => expect(await page.locator('*').count()).toBeLessThan(2500)

  await page.getByRole('button', { name: 'Show more (1,979 left)' }).waitFor()
  await steps(page).first().waitFor()
  await expectSmall()
  await page.keyboard.press('End')
  await textsOf(page.getByRole('option', { selected: true })).toEqual(['method1999 4'])
  await expectSmall()
  await page.getByRole('searchbox').fill('method1234')
  await textsOf(page.getByRole('option')).toEqual(['method1234 4'])

  await page.getByRole('link', { name: 'Listeners', exact: true }).click()
  await page.getByRole('rowgroup', { name: 'All' }).press('End')
  await page.getByText('listener7999').waitFor()
  await expectSmall()
})
