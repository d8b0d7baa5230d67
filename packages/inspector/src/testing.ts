import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { createRequire } from 'node:module'
import type { AddressInfo } from 'node:net'
import { getRequestListener } from '@hono/node-server'
import { EventDispatcher, Hookable } from '@hookline/core'
import { launchBrowser } from '@hookline/test-tools'
import type { AxeResults } from 'axe-core'
import type { Browser, BrowserContextOptions, Locator, Page } from 'playwright-core'
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest'

export const token = 'a-token-for-tests'

type Handler = (request: Request) => Promise<Response>

/** A dispatcher that knows `users.create`, `users.count` and `mail.send`. */
export function createApplication() {
  const dispatcher = new EventDispatcher()
  const send = dispatcher.hook('mail.send', async (to: string) => to)
  class Users {
    async create(user: { email: string }) {
      return { id: 1, ...user }
    }
    count() {
      return 0
    }
  }
  Hookable('users', { dispatcher })(Users)
  return { dispatcher, users: new Users(), send }
}

/** Listens on loopback until the test ends. */
export async function serve(handler: Handler): Promise<{ url: string; disconnect: () => void }> {
  const server = createServer(getRequestListener(handler, { overrideGlobalObjects: false }))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const disconnect = () => server.closeAllConnections()
  onTestFinished(() => void server.close().closeAllConnections())
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, disconnect }
}

/** Keeps a browser for the test file. A test fails if its page throws or breaks the policy. */
export function useBrowser() {
  let browser: Browser
  beforeAll(async () => void (browser = await launchBrowser()))
  afterAll(() => browser?.close())

  async function newPage(options?: BrowserContextOptions): Promise<Page> {
    const page = await browser.newPage(options)
    const faults: string[] = []
    page.on('pageerror', (error) => faults.push(error.message))
    page.on('console', (message) => {
      const isFault = message.type() === 'error' && !/^Failed to load res/.test(message.text())
      if (isFault) faults.push(message.text())
    })
    onTestFinished(async () => {
      await page.close()
      expect(faults).toEqual([])
    })
    return page
  }

  /** Serves `handler`, opens its page at `fragment`, and gives the token. */
  async function inspect(handler: Handler, fragment = '', options?: BrowserContextOptions) {
    const [server, page] = await Promise.all([serve(handler), newPage(options)])
    await page.goto(`${server.url}/_hooks/${fragment}`)
    await signIn(page)
    await page.getByRole('status').getByText('Live').waitFor()
    return { ...server, page }
  }

  return { newPage, inspect }
}

export async function signIn(page: Page, secret = token): Promise<void> {
  await page.getByLabel('Debug token').fill(secret)
  await page.keyboard.press('Enter')
}

/** What axe-core finds on the page as it stands: each rule that is broken, and where. */
export async function accessibilityFaults(page: Page): Promise<string[]> {
  if (!(await page.evaluate('!!window.axe'))) {
    await page.evaluate(
      readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8'),
    )
  }
  const { violations } = await page.evaluate<AxeResults>("axe.run({ resultTypes: ['violations'] })")
  return violations.flatMap(({ id, nodes }) =>
    nodes.map((it) => `${id}: ${it.html} ${it.failureSummary}`),
  )
}

/** Keeps a picture of the page, if the variable SCREENSHOTS names a folder. */
export async function screenshot(page: Page, name: string): Promise<void> {
  const folder = process.env.SCREENSHOTS
  if (folder) await page.screenshot({ path: `${folder}/${name.replace(/\W+/g, '-')}.png` })
}

/** Asserts on what `read` gives, waiting until it holds. */
export const eventually = <Value>(read: () => Value) => expect.poll(read, { timeout: 30_000 })

/** The same for the texts of a locator's elements, as a reader sees them. */
export const textsOf = (locator: Locator) =>
  eventually(async () =>
    (await locator.allInnerTexts()).map((it) => it.replace(/\s+/g, ' ').trim()),
  )
