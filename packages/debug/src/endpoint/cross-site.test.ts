import { Hono } from 'hono'
import { expect, test } from 'vitest'
import { refuseCrossSite } from './cross-site.ts'

const app = new Hono().post('/', refuseCrossSite, () => new Response(null, { status: 204 }))

test.each([
  [{}, 204],
  [{ 'Content-Type': 'Application/JSON; charset=utf-8' }, 204],
  [{ 'Sec-Fetch-Site': 'same-origin', Origin: 'https://public.test' }, 204],
  [{ Origin: 'https://app.test' }, 204],
  [{ 'Sec-Fetch-Site': 'cross-site' }, 403],
  [{ 'Sec-Fetch-Site': 'same-site', Origin: 'http://app.test' }, 403],
  [{ Origin: 'http://app.test:8080' }, 403],
  [{ Origin: 'http://app.test.other.test' }, 403],
  [{ Origin: 'null' }, 403],
  [{ 'Content-Type': 'text/plain; application/json' }, 415],
  [{ 'Content-Type': 'application/x-www-form-urlencoded' }, 415],
])('a write with %j gets %i', async (extra, status) => {
  const headers = { 'Content-Type': 'application/json', ...extra }
  expect((await app.request('http://app.test/', { method: 'POST', headers })).status).toBe(status)
})
