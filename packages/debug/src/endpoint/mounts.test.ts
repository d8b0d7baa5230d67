import { once } from 'node:events'
import { createServer } from 'node:http'
import { getRequestListener, serve } from '@hono/node-server'
import { EventDispatcher } from '@hookline/core'
import express from 'express'
import Fastify from 'fastify'
import { Hono } from 'hono'
import { expect, onTestFinished, test } from 'vitest'
import { createDebugHandler } from '../index.ts'

const host = '127.0.0.1'

// Each is the mount that docs/endpoint.md shows, beside a route of the application's own.
const mounts = {
  'node:http'(debug) {
    const listener = getRequestListener(debug)
    return createServer((request, response) => {
      if (request.url.startsWith('/_hooks')) void listener(request, response)
      else response.end('home')
    }).listen(0, host)
  },
  Hono(debug) {
    const app = new Hono()
    app.all('/_hooks/*', (context) => debug(context.req.raw))
    app.get('/', (context) => context.text('home'))
    return serve({ fetch: app.fetch, port: 0, hostname: host })
  },
  Express(debug) {
    const app = express()
    app.all('/_hooks{/*path}', getRequestListener(debug))
    app.get('/', (_, response) => response.send('home'))
    return app.listen(0, host)
  },
  async Fastify(debug) {
    const app = Fastify()
    const listener = getRequestListener(debug)
    app.register(async (scope) => {
      scope.removeAllContentTypeParsers()
      scope.addContentTypeParser('*', (_request, _body, done) => done(null))
      scope.all('/_hooks*', (request, reply) => listener(request.raw, reply.hijack().raw))
    })
    app.get('/', async () => 'home')
    await app.listen({ port: 0, host })
    return app.server
  },
}

test.each(Object.keys(mounts))('the endpoint works mounted in %s', async (name) => {
  const token = crypto.randomUUID()
  const dispatcher = new EventDispatcher()
  dispatcher.on('order.*', () => {}, { name: 'audit' })
  const server = await mounts[name](createDebugHandler({ dispatcher, token }))
  onTestFinished(() => void server.close().closeAllConnections())
  if (!server.listening) await once(server, 'listening')
  const origin = `http://${host}:${server.address().port}`
  const url = `${origin}/_hooks/listeners?event=order.shipped`
  const headers = { Authorization: `Bearer ${token}` }

  const listing = await fetch(url, { headers })
  expect(await listing.json()).toMatchObject([{ name: 'audit', event: 'order.*' }])
  expect(listing.headers.get('Cache-Control')).toBe('no-store')

  expect((await fetch(url)).status).toBe(401)
  expect((await fetch(url, { headers, method: 'POST', body: '{}' })).status).toBe(405)
  for (const page of ['/_hooks', '/_hooks/']) {
    expect((await fetch(origin + page)).headers.get('Content-Type')).toContain('text/html')
  }
  expect(await (await fetch(origin)).text()).toBe('home')
})
