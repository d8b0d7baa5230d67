import { Hookable } from '@hookline/core'
import { expect, test } from 'vitest'
import { createDebugHandler, createTracer } from '../index.ts'
import { createApplication, token } from './testing.ts'

const headers = { Authorization: `Bearer ${token}` }
const get = (handler, path, init) => handler(new Request(`http://localhost${path}`, init))

test('the shell is open to anyone, and is the same whatever the application', async () => {
  const { dispatcher } = createApplication()
  const shell = await get(createDebugHandler({ dispatcher, token }), '/_hooks/')
  const other = await get(createDebugHandler({ authorize: () => false, basePath: '/' }), '/')

  expect(shell.status).toBe(200)
  expect(shell.headers.get('Content-Type')).toBe('text/html; charset=utf-8')
  expect(await shell.text()).toBe(await other.text())
})

test('the policy admits one script and one style sheet, by hash', async () => {
  const shell = await get(createDebugHandler({ token }), '/_hooks')
  const policy = shell.headers.get('Content-Security-Policy')

  expect(policy).toMatch(/^default-src 'none'; script-src 'sha256-\S+'; style-src 'sha256-\S+';/)
  expect(policy).toContain("frame-ancestors 'none'")
  expect(policy).not.toMatch(/unsafe|\*|http/)
})

test('/overview needs authorization and is read-only', async () => {
  const handler = createDebugHandler({ token })

  expect((await get(handler, '/_hooks/overview')).status).toBe(401)
  expect((await get(handler, '/_hooks/overview', { headers, method: 'POST' })).status).toBe(405)
})

test('/overview counts patterns and ancestors in, and marks a cycle', async () => {
  const { dispatcher, users } = createApplication()
  Hookable('admins')(class Admins extends users.constructor {})
  dispatcher.on('before:users.create', () => {})
  dispatcher.on('before:*.create', () => {})
  dispatcher.on('after:mail.send', () => {}, { name: 'a', runBefore: 'b' })
  dispatcher.on('after:mail.send', () => {}, { name: 'b', runBefore: 'a' })
  dispatcher.on(['order.shipped', 'order.*'], () => {})
  const handler = createDebugHandler({ tracer: createTracer(dispatcher), token })

  const { methods, ...rest } = await (await get(handler, '/_hooks/overview', { headers })).json()

  const none = { around: 0, before: 0, after: 0, error: 0 }
  expect(methods).toContainEqual({ name: 'admins.create', listeners: { ...none, before: 2 } })
  expect(methods).toContainEqual({ name: 'users.count', listeners: none })
  expect(methods).toContainEqual({ name: 'mail.send', listeners: { ...none, after: null } })
  expect(rest).toEqual({
    root: process.cwd().replaceAll('\\', '/'),
    features: ['tracer'],
    events: [{ name: 'order.shipped', listeners: 2 }],
  })
})
