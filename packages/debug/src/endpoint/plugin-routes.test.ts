import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { EventDispatcher } from '@hookline/core'
import { createPlugins, definePlugin } from '@hookline/plugins'
import { expect, onTestFinished, test } from 'vitest'
import { z } from 'zod'
import { createDebugHandler } from '../index.ts'
import { createApplication, token } from './testing.ts'

const wiring = { 'before:users.create': [{ plugin: 'a' }] }

/** An application with one plugin and an empty wiring file, and its debug handler. */
async function createWired() {
  const folder = mkdtempSync(join(tmpdir(), 'hookline-routes-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  const file = join(folder, 'wiring.json')
  const write = (wiring) => writeFileSync(file, JSON.stringify({ version: 1, wiring }))
  write({})

  const { dispatcher } = createApplication()
  const config = z.object({ text: z.string().optional() })
  const plugin = definePlugin({ id: 'a', name: 'Alpha', config, run() {} })
  const plugins = await createPlugins({ dispatcher, file, builtIns: false, plugins: [plugin] })
  return { dispatcher, plugins, file, write, handler: createDebugHandler({ plugins, token }) }
}

async function setUp() {
  const wired = await createWired()
  async function ask(method, path, body?, headers = {}, handler = wired.handler) {
    const response = await handler(
      new Request(`http://localhost/_hooks/${path}`, {
        method,
        headers: {
          Authorization: `Bearer ${token}`,
          'Content-Type': 'application/json',
          ...headers,
        },
        body: typeof body === 'string' ? body : JSON.stringify(body),
      }),
    )
    return { status: response.status, ...(await response.json()) }
  }
  const put = (body, headers?) => ask('PUT', 'plugins/wiring', body, headers)
  return { ...wired, ask, put, revision: wired.plugins.revision }
}

test('a save answers with the new state, and a second from the same revision is a conflict', async () => {
  const { ask, put, plugins } = await setUp()
  const { revision, ...first } = await ask('GET', 'plugins')
  expect(first).toEqual({ status: 200, wiring: {}, plugins: plugins.list() })
  expect(await put({ wiring, revision })).toEqual({ ...first, wiring, revision: plugins.revision })
  expect(await put({ wiring: {}, revision })).toMatchObject({
    status: 409,
    code: 'WIRING_CONFLICT',
  })
  expect(plugins.wiring()).toEqual(wiring)
})

test('a save is refused unless it is authorized, same-origin, small and has a revision', async () => {
  const { put, ask, plugins, revision } = await setUp()
  const body = { wiring, revision }
  const large = { 'before:users.create': [{ plugin: 'a', config: { text: 'x'.repeat(2 ** 20) } }] }
  const answers = [
    await put(body, { Authorization: 'Bearer wrong' }),
    await ask('GET', 'plugins', undefined, { Authorization: '' }),
    await put(body, { 'Sec-Fetch-Site': 'cross-site' }),
    await ask('POST', 'plugins/reload', {}, { Origin: 'http://other.test' }),
    await put(body, { 'Content-Type': 'text/plain' }),
    await put({ wiring: large, revision }),
    await ask('POST', 'plugins/wiring', body),
  ]
  expect(answers.map(({ status }) => status)).toEqual([401, 401, 403, 403, 415, 413, 405])
  for (const bad of [{ wiring }, { revision }, { ...body, overwrite: true }, '{', 'null', '']) {
    expect(await put(bad)).toMatchObject({ status: 400, code: 'INVALID_BODY' })
  }
  expect(plugins.wiring()).toEqual({})
})

test('a faulty wiring is answered with its issues', async () => {
  const { put, revision } = await setUp()
  const faulty = { 'before:users.create': [{ plugin: 'a', config: { text: 1 } }] }
  expect(await put({ wiring: faulty, revision })).toMatchObject({
    status: 422,
    code: 'INVALID_WIRING',
    issues: [{ event: 'before:users.create', index: 0, path: ['config', 'text'] }],
  })
})

test('a file changed by hand is not overwritten, and is loaded only if it is sound', async () => {
  const { ask, put, revision, file, write } = await setUp()
  writeFileSync(file, '{')
  expect(await put({ wiring, revision })).toMatchObject({
    status: 409,
    code: 'WIRING_FILE_CHANGED',
  })
  expect(await ask('POST', 'plugins/reload')).toMatchObject({ status: 422 })
  write(wiring)
  expect(await ask('POST', 'plugins/reload')).toMatchObject({ status: 200, wiring })
})

test('the routes of the editor need the token, and a check takes only a same-origin wiring', async () => {
  const { ask } = await setUp()
  const answers = [
    await ask('GET', 'plugins/history', undefined, { Authorization: '' }),
    await ask('GET', 'plugins/processes', undefined, { Authorization: '' }),
    await ask('POST', 'plugins/warnings', { wiring }, { 'Sec-Fetch-Site': 'cross-site' }),
    await ask('POST', 'plugins/warnings', '{'),
    await ask('POST', 'plugins/warnings', { wiring: 7 }),
    await ask('GET', 'plugins/warnings'),
  ]
  expect(answers.map(({ status }) => status)).toEqual([401, 401, 403, 400, 200, 405])
})

test('without the option there are no such routes', async () => {
  const { ask, dispatcher, revision } = await setUp()
  const handler = createDebugHandler({ dispatcher, token })
  for (const answer of [
    await ask('GET', 'plugins', undefined, {}, handler),
    await ask('PUT', 'plugins/wiring', { wiring, revision }, {}, handler),
    await ask('POST', 'plugins/reload', {}, {}, handler),
  ]) {
    expect(answer).toMatchObject({ status: 404, code: 'NOT_FOUND' })
  }
})

test('the option must be a registry of the same dispatcher', async () => {
  const { plugins } = await setUp()
  const dispatcher = new EventDispatcher()
  expect(() => createDebugHandler({ dispatcher, plugins, token })).toThrow('another dispatcher')
  expect(() => createDebugHandler({ plugins: Promise.resolve(plugins) as never, token })).toThrow(
    'once awaited',
  )
})
