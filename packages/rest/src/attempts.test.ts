import { describe, expect, test, vi } from 'vitest'
import { currentContext, HttpError } from './index.ts'
import { setUp } from './testing.ts'

const tick = () => new Promise((resolve) => setImmediate(resolve))

/** A place where code waits until the test lets it go on. */
function gate() {
  let open, arrive
  const opened = new Promise((resolve) => (open = resolve))
  const reached = new Promise((resolve) => (arrive = resolve))
  return { reached, wait: () => (arrive(), opened), open: () => (open(), tick()) }
}

/** An API whose time limit trips when an attempt reaches `slow`, inside the `outer` listener. */
function limited(outer?) {
  const app = setUp()
  const slow = gate()
  let attempts = 0
  if (outer) app.dispatcher.on('around:api.*', outer, { priority: 1 })
  app.dispatcher.on('around:api.*', (_event, next) => {
    if (attempts++ > 0) return next()
    const expiry = slow.reached.then(() => Promise.reject(new HttpError(504, 'Too slow.')))
    return Promise.race([next(), expiry])
  })
  return { ...app, slow }
}

const retry = (_event, next) => next().catch(next)

/** Answers in place of the attempt, but only after that has run to its end. */
const fallback = (finish) => async (event, next) => {
  await next().catch(() => (event.result = 'fallback'))
  await finish()
}

function writeLate(context) {
  context.status = 202
  context.responseHeaders.set('x-late', 'yes')
  context.result = 'late'
}

describe('an attempt that was given up', () => {
  test.each(['before', 'handler', 'after'])('cannot reach the answer from %s', async (place) => {
    const { api, send, slow, reported } = limited(fallback(() => slow.open()))
    const late = (context) => slow.wait().then(() => writeLate(context))
    const route = api.endpoint('/report', { get: place === 'handler' ? late : () => 'raw' })
    if (place !== 'handler') route[place](late)

    const { status, headers, body } = await send('GET', '/report')
    expect([status, headers.get('x-late'), body]).toEqual([200, null, 'fallback'])
    expect(reported).toEqual([])
  })

  test('cannot reach it through the headers that it holds, or through currentContext', async () => {
    const { api, send, slow } = limited(fallback(() => slow.open()))
    api.before((context) => context.responseHeaders.set('x-request', '1'))
    api.endpoint('/report', {
      async get({ responseHeaders }) {
        responseHeaders.set('content-type', 'text/csv')
        currentContext().status = 206
        await slow.wait()
        responseHeaders.set('x-late', 'yes')
        currentContext().status = 202
      },
    })
    const { status, headers } = await send('GET', '/report')
    expect([status, Object.fromEntries(headers)]).toEqual([
      200,
      { 'content-type': 'application/json', 'x-request': '1' },
    ])
  })

  test('runs its after hooks on a copy, which has its own result', async () => {
    const { api, send, slow } = limited(fallback(() => slow.open()))
    const seen = []
    api.before((context) => void seen.push(context))
    api.after((context) => {
      seen.push(context === seen[0], context === currentContext(), context.result)
      writeLate(context)
    })
    api.endpoint('/report', { get: () => slow.wait().then(() => 'slow') })
    expect((await send('GET', '/report')).body).toBe('fallback')
    expect(seen.slice(1)).toEqual([false, true, 'slow'])
  })

  test('starts no handler, and lets its error hooks release what it took', async () => {
    const { songs, send, slow, store } = limited()
    const released = vi.fn()
    songs.before(async ({ state }) => {
      await slow.wait()
      state.lock = 'held'
    })
    songs.error(({ state, error }) => void released(state.lock, error.status))
    expect((await send('DELETE', '/songs/1')).status).toBe(504)
    await slow.open()
    expect([released.mock.calls, store.rows.length]).toEqual([[['held', 504]], 2])
  })

  test('leaves the next attempt its own context, whose status and headers are sent', async () => {
    const { api, send, slow } = limited(retry)
    let calls = 0
    api.endpoint('/report', {
      async post(context) {
        if (calls++ === 0) {
          await slow.wait()
          context.user = { id: 'late' }
          return writeLate(context)
        }
        await slow.open()
        context.status = 201
        context.responseHeaders.set('x-attempt', '2')
        return { user: context.user ?? null, data: context.data, raw: await context.request.text() }
      },
    })
    const { status, headers, body } = await send('POST', '/report', '[1]')
    expect([status, headers.get('x-attempt'), headers.get('x-late')]).toEqual([201, '2', null])
    expect(body).toEqual({ user: null, data: [1], raw: '[1]' })
  })

  test('does not lend its passed after guard to the next attempt', async () => {
    const { songs, send, slow } = limited(retry)
    let calls = 0
    songs.after(
      async (context) => {
        await (calls++ === 0 ? slow.wait() : slow.open())
        context.result = { id: context.result.id, attempt: calls }
      },
      { guard: true },
    )
    expect((await send('GET', '/songs/1')).body).toEqual({ id: '1', attempt: 2 })
  })
})

test('a request that gives nothing up keeps one context through a retry', async () => {
  const { api, dispatcher, send } = setUp()
  const seen = new Set()
  let calls = 0
  dispatcher.on('around:api.*', retry)
  api.before((context) => void seen.add(context).add(currentContext()))
  api.endpoint('/flaky', { get: () => (calls++ === 0 ? Promise.reject(new Error('down')) : 'up') })
  expect([(await send('GET', '/flaky')).body, seen.size]).toEqual(['up', 1])
})
