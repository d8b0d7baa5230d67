import { once } from 'node:events'
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest'
import { Consumer } from './consumer.ts'
import { start } from './run.ts'
import { tools } from './tools.ts'

const next = 'node_modules/next/dist/bin/next'

describe("Next's production build, which bundles Hookline three times", () => {
  let server: ReturnType<typeof start>
  let log = ''
  let origin: string

  beforeAll(async () => {
    const app = Consumer.withHookline().link(tools, 'next', 'react', 'react-dom')
    await app.run(process.execPath, next, 'build', 'next')
    const address = ['--hostname', '127.0.0.1', '--port', '0']
    server = start(app.folder, process.execPath, next, 'start', 'next', ...address)
    for (const stream of [server.stdout, server.stderr]) stream.on('data', (text) => (log += text))
    await vi.waitFor(() => expect(log).toContain('Ready'), 60_000)
    origin = /http:\/\/127\.0\.0\.1:\d+/.exec(log)[0]
  })

  afterAll(async () => {
    if (server?.kill('SIGKILL')) await once(server, 'exit')
  })

  /** A route answers with JSON, and the page has it between `<<` and `>>`. */
  async function order(path: string, item: string) {
    const text = await (await fetch(`${origin}${path}?item=${item}`)).text()
    const inPage = /&lt;&lt;(.*?)&gt;&gt;/.exec(text)?.[1].replaceAll('&quot;', '"')
    return JSON.parse(inPage ?? text)
  }

  describe.each(['/orders', '/basket', '/api/orders'])('at %s', (path) => {
    it('runs the guard that instrumentation.js registered', async () => {
      expect(await order(path, 'gun')).toEqual({ refused: 'GUARD_REFUSED', problems: [] })
    })

    it("runs a group's listener once, though every bundle adds it", async () => {
      expect(await order(path, 'book')).toEqual({ placed: ['book', 'receipt'], problems: [] })
    })
  })

  it('does not warn of its copies', () => {
    expect(log).not.toContain('Hookline')
  })
})
