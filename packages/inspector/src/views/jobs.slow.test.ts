import { PGlite } from '@electric-sql/pglite'
import { EventDispatcher } from '@hookline/core'
import { createDebugHandler } from '@hookline/debug'
import { createQueue } from '@hookline/queue'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import {
  accessibilityFaults,
  eventually,
  screenshot,
  serve,
  textsOf,
  token,
  useBrowser,
} from '../testing.ts'

const { inspect, newPage } = useBrowser()
const MARKUP = '<img src=x onerror=alert(1)> & /?#'

let database: PGlite
beforeAll(async () => void (database = await PGlite.create()))
afterAll(() => database.close())

/** Two listeners, each with a job that fails at its first attempt. */
async function setUp() {
  const dispatcher = new EventDispatcher({ onError() {} })
  const queue = await createQueue({ dispatcher, database })
  onTestFinished(async () => {
    await queue.stop()
    await database.exec('DELETE FROM pgboss.job')
  })
  for (const name of ['welcome-mail', MARKUP]) {
    await queue.on('user.created', {
      name,
      retries: 0,
      payload: (event) => event.payload,
      run: (_, job) => job.attempt === 1 && Promise.reject(new Error(`No answer for ${name}`)),
    })
  }
  await dispatcher.dispatchAsync('user.created', { password: 'hunter2' })
  await queue.start()
  await eventually(() => queue.failed()).toHaveLength(2)

  const handler = createDebugHandler({ dispatcher, queue, token })
  const headers = { Authorization: `Bearer ${token}`, 'Content-Type': 'application/json' }
  const ask = (path: string, init?: RequestInit) =>
    handler(new Request(`http://localhost/_hooks/${path}`, { headers, ...init }))
  const [{ id }] = await queue.failed({ name: 'welcome-mail' })
  return { dispatcher, queue, handler, ask, id, retry: `queue/failed/${id}/retry` }
}

describe('the routes', () => {
  test('list counts and failed jobs, without payloads or stacks', async () => {
    const { ask, id } = await setUp()
    expect(await (await ask('queue')).json()).toEqual(
      [MARKUP, 'welcome-mail'].map((name) => ({
        name,
        waiting: 0,
        running: 0,
        failed: 1,
        completed: 0,
      })),
    )
    expect(await (await ask('queue/failed?name=welcome-mail')).json()).toEqual([
      {
        id,
        name: 'welcome-mail',
        event: 'user.created',
        attempts: 1,
        failedAt: expect.stringMatching(/^\d{4}-.*Z$/),
        error: { name: 'Error', message: 'No answer for welcome-mail' },
      },
    ])
  })

  test('retry a job once, for an authorized POST, and tell when the queue is gone', async () => {
    const { ask, queue, retry } = await setUp()
    const status = async (path: string, init?: RequestInit) => (await ask(path, init)).status
    expect(await status('queue', { headers: {} })).toBe(401)
    expect(await status('queue/failed', { headers: {} })).toBe(401)
    expect(await status(retry, { method: 'POST', headers: {} })).toBe(401)
    expect(await status(retry)).toBe(405)
    expect(await status('queue', { method: 'POST' })).toBe(405)
    expect(await status('queue/failed/nonsense/retry', { method: 'POST' })).toBe(404)
    expect(await status(retry, { method: 'POST' })).toBe(204)
    expect(await status(retry, { method: 'POST' })).toBe(404)
    await queue.stop()
    expect(await status('queue')).toBe(503)
  })

  test('need a queue, and not its promise', async () => {
    const handler = createDebugHandler({ authorize: () => true })
    const response = await handler(new Request('http://localhost/_hooks/queue'))
    expect([response.status, (await response.json()).code]).toEqual([404, 'NO_QUEUE'])
    expect(() => createDebugHandler({ token, queue: Promise.resolve() as never })).toThrow(
      'awaited',
    )
  })
})

describe('the page', () => {
  test('shows counts and failures as text, narrows them to a listener, and retries', async () => {
    const { handler, queue } = await setUp()
    const { page } = await inspect(handler)
    const rows = page.locator('tbody tr')
    const failures = page.getByRole('region', { name: 'Failed jobs' }).getByRole('listitem')

    await page.getByRole('link', { name: 'Jobs', exact: true }).click()
    await textsOf(rows).toEqual([`${MARKUP} 0 0 1 0`, 'welcome-mail 0 0 1 0'])
    await textsOf(failures).toHaveLength(2)
    for (const colorScheme of ['light', 'dark'] as const) {
      await page.emulateMedia({ colorScheme })
      expect(await accessibilityFaults(page)).toEqual([])
    }
    await screenshot(page, 'jobs')
    await page.getByRole('link', { name: MARKUP }).click()
    await textsOf(failures).toEqual([expect.stringContaining(`Error: No answer for ${MARKUP}`)])

    await page.getByRole('button', { name: 'Retry' }).click()
    await textsOf(rows).toEqual([`${MARKUP} 0 0 0 1`, 'welcome-mail 0 0 1 0'])
    await textsOf(failures).toEqual([])
    await page.getByRole('button', { name: 'failed', exact: true }).click()
    await textsOf(rows).toEqual(['welcome-mail 0 0 1 0', `${MARKUP} 0 0 0 1`])

    await page.getByRole('link', { name: 'All listeners' }).click()
    await textsOf(failures).toHaveLength(1)
    await queue.stop()
    await page.getByRole('button', { name: 'Retry' }).click()
    await textsOf(failures.getByRole('alert')).toEqual([expect.stringContaining('QUEUE_STOPPED')])
  })

  test("of another origin cannot retry with the user's cookie", async () => {
    const { dispatcher, queue, retry } = await setUp()
    const authorize = (request: Request) => request.headers.get('Cookie') === 'role=admin'
    const { url } = await serve(createDebugHandler({ dispatcher, queue, authorize }))
    const form = `<form method="post" action="${url}/_hooks/${retry}"><button>Go</button></form>`
    const other = await serve(
      async () => new Response(form, { headers: { 'Content-Type': 'text/html' } }),
    )
    const page = await newPage()
    await page.context().addCookies([{ name: 'role', value: 'admin', url }])

    await page.goto(other.url)
    await page.getByRole('button').click()

    await textsOf(page.locator('body')).toEqual([expect.stringContaining('CROSS_SITE')])
    expect(await queue.failed()).toHaveLength(2)
  })
})
