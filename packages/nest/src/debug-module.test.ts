import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { get } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { EventDispatcher } from '@hookline/core'
import { createPlugins } from '@hookline/plugins'
import { Controller, Get } from '@nestjs/common'
import { ExpressAdapter } from '@nestjs/platform-express'
import { FastifyAdapter } from '@nestjs/platform-fastify'
import { describe, expect, it, onTestFinished } from 'vitest'
import { boot, builderOf } from './testing.ts'

const token = crypto.randomUUID()
const headers = { Authorization: `Bearer ${token}`, 'Content-Type': 'application/json' }

@Controller()
class Pages {
  @Get(':slug')
  page() {
    return 'page'
  }
}

describe.each([
  ['Express', ExpressAdapter],
  ['Fastify', FastifyAdapter],
])('on %s', (_, Adapter) => {
  async function listen(options, prepare = (_app) => {}) {
    const module = await builderOf({ controllers: [Pages] }, options).compile()
    const app = module.createNestApplication(new Adapter(), { logger: false })
    prepare(app)
    await app.listen(0, '127.0.0.1')
    onTestFinished(() => app.close())
    return { app, origin: await app.getUrl() }
  }

  it("shows the application's dispatcher to those with the token, ahead of its routes", async () => {
    const { app, origin } = await listen({ debug: { token } })
    app.get(EventDispatcher).on('order.*', () => {}, { name: 'audit' })
    const url = `${origin}/_hooks/listeners?event=order.paid`
    expect(await (await fetch(url, { headers })).json()).toMatchObject([{ name: 'audit' }])
    expect((await fetch(url)).status).toBe(401)
    expect((await fetch(`${origin}/_hooks`)).headers.get('Content-Type')).toContain('text/html')
    expect(await (await fetch(`${origin}/_hookshot`)).text()).toBe('page')
  })

  it('keeps its base path under a global prefix, and comes after app.use()', async () => {
    const { origin } = await listen({ debug: { token, basePath: '/admin/hooks/' } }, (app) => {
      app.setGlobalPrefix('api')
      app.use((_, response, next) => {
        response.setHeader('X-Seen', 'yes')
        next()
      })
    })
    const response = await fetch(`${origin}/admin/hooks/problems`, { headers })
    expect([await response.json(), response.headers.get('X-Seen')]).toEqual([[], 'yes'])
  })

  it('takes a write, and answers one that is too large or unauthorized', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'hookline-nest-'))
    onTestFinished(() => rmSync(folder, { recursive: true }))
    const dispatcher = new EventDispatcher()
    const plugins = await createPlugins({ dispatcher, file: join(folder, 'wiring.json') })
    const { app, origin } = await listen({ dispatcher, debug: { token, plugins } })
    const save = async (revision, extra = {}) => {
      const body = JSON.stringify({ wiring: {}, revision })
      const init = { method: 'PUT', headers: { ...headers, ...extra }, body }
      return (await fetch(`${origin}/_hooks/plugins/wiring`, init)).status
    }
    expect(await save(plugins.revision)).toBe(200)
    expect(await save('stale')).toBe(409)
    expect(await save(plugins.revision, { Authorization: '' })).toBe(401)
    expect(await save(plugins.revision, { Origin: 'http://other.test' })).toBe(403)
    expect(await save('x'.repeat(2 ** 20))).toBe(413)
    // An unread body would hold this up for longer than the test may take.
    await app.close()
  })

  it('answers 400 to a malformed host', async () => {
    const { origin } = await listen({ debug: { token } })
    const request = get(`${origin}/_hooks/listeners`, { headers: { Host: '[' }, agent: false })
    const [response] = await once(request, 'response')
    expect(response.resume().statusCode).toBe(400)
  })

  it('streams, and closes though a stream is open', async () => {
    const { app, origin } = await listen({ debug: { token } })
    const reader = (await fetch(`${origin}/_hooks/stream`, { headers })).body.getReader()
    expect(new TextDecoder().decode((await reader.read()).value)).toContain('event: ready')
    await app.close()
    await expect(reader.read()).rejects.toThrow('terminated')
  })
})

it('lets a worker without a server share the module', async () => {
  const app = await boot({}, { debug: { token } })
  expect(app.get(EventDispatcher)).toBeInstanceOf(EventDispatcher)
})
