import { once } from 'node:events'
import { connect } from 'node:net'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { createApp, failure, hookline, listen, serve, token } from '../testing.ts'
import { parseAddress } from './endpoint-address.ts'

const verify = (url: string, env = {}) => hookline(['verify', '--url', url], { env })
const passed = { status: 0, stdout: 'No problems in 7 listeners and 4 hook points.\n', stderr: '' }

describe('the address', () => {
  it.each([
    'http://127.0.0.1:PORT/',
    'http://127.0.0.1:PORT/_hooks',
    'http://127.0.0.1:PORT/_hooks/#/users.create',
    'http://127.0.0.1:PORT/_hooks/listeners?event=x',
    '127.0.0.1:PORT',
    'localhost:PORT/_hooks/',
    'PORT',
  ])('may be %s', async (form) => {
    const { port } = new URL(await serve(createApp()))
    expect(await verify(form.replace('PORT', port))).toEqual(passed)
  })

  it.each(['/admin/hooks', '/'])('may have the base path %s', async (basePath) => {
    expect(await verify((await serve(createApp(), basePath)) + basePath)).toEqual(passed)
  })

  it.each([
    ['example.com', 'https://example.com'],
    ['http://example.com', 'http://example.com'],
    ['app:3000', 'http://app:3000'],
    ['[::1]:3000', 'http://[::1]:3000'],
  ])('reads %s as %s', (typed, origin) => {
    expect(parseAddress(typed).origin).toBe(origin)
  })

  it('gets one line if nothing listens there', async () => {
    // The client's end of a connection: a port that is ours, and on which nothing listens.
    const socket = connect(Number(new URL(await listen(() => {})).port), '127.0.0.1')
    onTestFinished(() => void socket.destroy())
    await once(socket, 'connect')
    const result = await verify(`127.0.0.1:${socket.localPort}`)
    expect(result).toEqual(failure(/Could not reach .* \(ECONNREFUSED\)/))
  })

  it('refuses a file, and credentials without repeating them', async () => {
    expect(await verify('./app.js')).toEqual(failure(/takes an HTTP address/))
    const result = await verify((await serve(createApp())).replace('//', '//ada:secret@'))
    expect(result).toEqual(failure(/no user or password/))
    expect(result.stderr).not.toContain('secret')
  })
})

describe('the token', () => {
  it('comes from HOOKLINE_TOKEN, else from DEBUG_TOKEN', async () => {
    const url = await serve(createApp())
    expect(await verify(url, { DEBUG_TOKEN: 'wrong' })).toEqual(passed)
    expect(await verify(url, { HOOKLINE_TOKEN: '', DEBUG_TOKEN: `${token}\n` })).toEqual(passed)
  })

  it.each([
    [undefined, /wants a token. Set HOOKLINE_TOKEN/],
    ['secret', /refused the token in HOOKLINE_TOKEN/],
    ['secret\nsecret', /must hold the token alone/],
  ])('gets one line, which does not repeat it, if it is %j', async (HOOKLINE_TOKEN, message) => {
    const result = await verify(await serve(createApp()), { HOOKLINE_TOKEN })
    expect(result).toEqual(failure(message))
    expect(result.stderr).not.toContain('secret')
  })

  it('follows no redirect', async () => {
    const reached = vi.fn((_, response) => response.end('[]'))
    const Location = await listen(reached)
    const url = await listen((_, response) => response.writeHead(307, { Location }).end())
    expect(await verify(url)).toEqual(failure(new RegExp(`redirects to ${Location}`)))
    expect(reached).not.toHaveBeenCalled()
  })
})

describe('another kind of server', () => {
  it.each([
    [200, '<!doctype html><title>Shop</title>', /sent HTML \(status 200\)/],
    [404, '{"code":"NOT_FOUND"}', /_hooks is no Hookline debug endpoint/],
    [200, '{"ok":true}', /no Hookline debug endpoint/],
    [200, '[null]', /no Hookline debug endpoint/],
    [502, 'Bad Gateway', /failed with status 502/],
  ])('gets one line for %i %s', async (status, body, message) => {
    const url = await listen((_, response) => response.writeHead(status).end(body))
    expect(await verify(url)).toEqual(failure(message))
  })

  it('gets one line if it hangs up', async () => {
    const url = await listen((request) => request.socket.destroy())
    expect(await verify(url)).toEqual(failure(/Could not reach .*_hooks \(\w+\)/))
  })

  it.each([
    ['never answers', () => {}],
    ['never finishes', (_, response) => response.write('[')],
  ])('is given up on if it %s', async (_, listener) => {
    const result = await hookline(['verify', '--url', await listen(listener), '--timeout', '0.3'])
    expect(result).toEqual(failure(/did not answer in 0.3 seconds/))
  })
})
