import { EventDispatcher } from '@hookline/core'
import { metrics } from '@opentelemetry/api'
import { MeterProvider, MetricReader } from '@opentelemetry/sdk-metrics'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { recordMetrics } from './index.ts'

const turn = () => new Promise((resolve) => setImmediate(resolve))
const idle = () => {}
const throwing = (error) => () => {
  throw error
}

class Reader extends MetricReader {
  async onForceFlush() {}
  async onShutdown() {}
}

function setUp(options = {}) {
  const reader = new Reader()
  const meterProvider = new MeterProvider({ readers: [reader] })
  const onError = vi.fn()
  const dispatcher = new EventDispatcher({ onError })
  const stop = recordMetrics({ dispatcher, meterProvider, ...options })

  async function metric(kind) {
    const [scope] = (await reader.collect()).resourceMetrics.scopeMetrics
    return scope?.metrics.find((it) => it.descriptor.name === `hookline.${kind}.duration`)
  }
  /** The count of each series, by the values of its attributes. */
  async function counts(kind) {
    const points = (await metric(kind))?.dataPoints ?? []
    return Object.fromEntries(
      points.map(({ attributes, value }) => [Object.values(attributes).join(' '), value.count]),
    )
  }
  const find = dispatcher.hook('users.find', (input) => input)
  return { dispatcher, meterProvider, onError, stop, find, metric, counts }
}

test('calls and listeners are timed in seconds, under their names and no value', async () => {
  let now = 0
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now)
  onTestFinished(() => clock.mockRestore())
  const { dispatcher, metric } = setUp()
  const create = dispatcher.hook('users.create', async (_password) => void (now += 500))
  dispatcher.on('before:users.*', () => turn().then(() => (now += 250)), { name: 'auth' })
  dispatcher.on('before:users.*', idle, { when: () => false })
  await create('hunter2')

  const point = { 'hookline.service': 'users', 'hookline.method': 'create' }
  const [call, listener] = [await metric('call'), await metric('listener')]
  expect([call.descriptor.unit, listener.descriptor.unit]).toEqual(['s', 's'])
  expect(call.dataPoints[0].value.buckets.boundaries).toContain(0.001)
  expect(call.dataPoints.map((it) => [it.value.sum, it.attributes])).toEqual([
    [0.75, { ...point, 'hookline.outcome': 'returned' }],
  ])
  expect(listener.dataPoints.map((it) => [it.value.sum, it.attributes])).toEqual([
    [
      0.25,
      {
        ...point,
        'hookline.listener.name': 'auth',
        'hookline.listener.phase': 'before',
        'hookline.listener.guard': false,
        'hookline.outcome': 'returned',
      },
    ],
  ])
})

describe('outcomes', () => {
  test('a failure counts for the listener and its call', async () => {
    const { dispatcher, find, counts } = setUp()
    expect(find(1)).toBe(1)
    dispatcher.on('after:users.find', throwing(new RangeError('hunter2')), { name: 'check' })
    expect(find).toThrow(RangeError)
    expect(await counts('call')).toEqual({
      'users find returned': 1,
      'users find threw RangeError': 1,
    })
    expect(await counts('listener')).toEqual({ 'users find check after false threw RangeError': 1 })
  })

  test.each([false, new Error('no')])('a guard that returns %s refuses', async (verdict) => {
    const { dispatcher, find, counts } = setUp()
    dispatcher.on('before:users.find', () => verdict, { name: 'admins', guard: true })
    expect(find).toThrow()
    dispatcher.on('error:users.find', (event) => void (event.result = null), { name: 'hide' })
    find()
    expect(await counts('call')).toEqual({
      'users find refused GUARD_REFUSED': 1,
      'users find returned': 1,
    })
    expect(await counts('listener')).toMatchObject({
      'users find admins before true refused GUARD_REFUSED': 2,
    })
  })

  test('a call that fails after a retry got past the guard was not refused', async () => {
    const { dispatcher, counts } = setUp()
    const create = dispatcher.hook('users.create', async () => Promise.reject(new TypeError()))
    const verdicts = [false, true]
    dispatcher.on('around:users.create', (_, next) => next().catch(() => next()))
    dispatcher.on('before:users.create', () => verdicts.shift(), { guard: true })
    await expect(create()).rejects.toThrow(TypeError)
    expect(await counts('call')).toEqual({ 'users create threw TypeError': 1 })
  })

  test('nor was one whose retry failed in a before listener', async () => {
    const { dispatcher, counts } = setUp()
    const create = dispatcher.hook('users.create', async () => {})
    const verdicts = [false, true]
    dispatcher.on('around:users.create', (_, next) => next().catch(() => next()))
    dispatcher.on('before:users.create', () => verdicts.shift(), { guard: true })
    dispatcher.on('before:users.create', throwing(new TypeError()))
    await expect(create()).rejects.toThrow(TypeError)
    expect(await counts('call')).toEqual({ 'users create threw TypeError': 1 })
  })

  test("a background listener's failure is its own", async () => {
    const { dispatcher, find, counts } = setUp()
    const mail = () => turn().then(throwing(Object.assign(new Error(), { code: 'EPIPE' })))
    dispatcher.on('after:users.find', mail, { background: true })
    find()
    await dispatcher.drain()
    expect(await counts('call')).toEqual({ 'users find returned': 1 })
    expect(await counts('listener')).toEqual({ 'users find mail after false threw EPIPE': 1 })
  })

  test('a listener of an attempt that was given up counts in its own phase', async () => {
    const { dispatcher, counts } = setUp()
    const create = dispatcher.hook('users.create', turn, { async: true })
    dispatcher.on('around:users.create', (_, next) => Promise.race([next(), Promise.reject(0)]))
    dispatcher.on('after:users.create', idle)
    await expect(create()).rejects.toBe(0)
    await expect
      .poll(() => counts('listener'))
      .toHaveProperty('users create idle after false returned')
  })
})

describe('names that are made at run time', () => {
  test('a custom event counts under the name or pattern that the program spelt out', async () => {
    const { dispatcher, counts } = setUp()
    dispatcher.on(['job.*', 'job.*.done', 'job.lost'], idle)
    for (let id = 0; id < 300; id++) {
      dispatcher.on(`reply.${id}`, idle, { once: true })
      for (const name of [`job.${id}`, `job.${id}.done`, `reply.${id}`]) dispatcher.dispatch(name)
    }
    dispatcher.dispatch('job.lost')
    expect(await counts('call')).toEqual({
      'job.* returned': 300,
      'job.*.done returned': 300,
      '_OTHER returned': 300,
      'job.lost returned': 1,
    })
    expect(Object.keys(await counts('listener'))).toHaveLength(4)
  })

  test('`only` names a custom event that has no listener', async () => {
    const { dispatcher, counts } = setUp({ only: ['job.*', 'job.lost'] })
    for (const name of ['job.1', 'job.lost', 'other']) dispatcher.dispatch(name)
    expect(await counts('call')).toEqual({ 'job.* returned': 1, 'job.lost returned': 1 })
  })

  const withListener = (dispatcher, event, listener, name = 'same') => {
    using _ = dispatcher.on(event, listener, { name, background: true })
    dispatcher.dispatch(event)
  }
  test.each([
    ['custom events', 200, (it, id) => withListener(it, `job.${id}`, idle)],
    ['listeners', 500, (it, id) => withListener(it, 'job', idle, `job ${id}`)],
    [
      'error codes',
      50,
      (it, id) => withListener(it, 'job', throwing(Object.assign(new Error(), { code: `E${id}` }))),
    ],
  ])('%s past the first %i share one series', async (_, limit, run) => {
    const { dispatcher, counts } = setUp()
    for (let id = 0; id < limit + 30; id++) run(dispatcher, id)
    run(dispatcher, 0)
    await dispatcher.drain()
    const series = Object.entries(await counts('listener'))
    expect(series).toHaveLength(limit + 1)
    expect([series[0][1], series[limit]]).toEqual([2, [expect.stringContaining('_OTHER'), 30]])
  })

  test('hook points past the first 1000 share one series', async () => {
    const { dispatcher, counts } = setUp()
    for (let id = 0; id < 1030; id++) dispatcher.hook(`tenant${id}.find`, idle)()
    expect(await counts('call')).toMatchObject({
      'tenant999 find returned': 1,
      '_OTHER _OTHER returned': 30,
    })
  })
})

test('only the chosen hook points count, until the recording is stopped', async () => {
  const { dispatcher, find, stop, counts } = setUp({ only: ['users.*'] })
  dispatcher.hook('health.check', find)()
  stop()
  find()
  expect(await counts('call')).toEqual({ 'users find returned': 1 })
})

test('the global provider is the default, even if it is set later', async () => {
  const { meterProvider, find, counts } = setUp({ meterProvider: undefined })
  find()
  metrics.setGlobalMeterProvider(meterProvider)
  onTestFinished(() => metrics.disable())
  find()
  expect(await counts('call')).toEqual({ 'users find returned': 1 })
})

test('a provider that throws fails no call', () => {
  const fault = new Error('no meter')
  const { find, onError } = setUp({ meterProvider: { getMeter: throwing(fault) } })
  expect(find(1)).toBe(1)
  expect(onError).toHaveBeenCalledExactlyOnceWith(fault, expect.anything())
})

test.each([
  [new EventDispatcher(), /recordMetrics\(\{ dispatcher \}\)/],
  [{ only: ['before:users.*'] }, /without a phase/],
  [{ meterProvider: null }, /MeterProvider/],
  [{ tracerProvider: {} }, /"tracerProvider" is no option/],
])('bad options %# are refused', (options, message) => {
  expect(() => recordMetrics(options)).toThrow(message)
})
