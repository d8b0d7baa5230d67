import { EventDispatcher } from '@hookline/core'
import { createTracer } from '@hookline/debug'
import { SpanStatusCode, context, trace } from '@opentelemetry/api'
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks'
import {
  AlwaysOffSampler,
  BasicTracerProvider,
  InMemorySpanExporter,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-base'
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import { recordSpans } from './index.ts'

beforeAll(
  () => void context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable()),
)
afterAll(() => context.disable())

const turn = () => new Promise((resolve) => setImmediate(resolve))
const idle = () => {}

function setUp(options = {}, config = {}) {
  const exporter = new InMemorySpanExporter()
  const spanProcessors = [new SimpleSpanProcessor(exporter)]
  const tracerProvider = new BasicTracerProvider({ spanProcessors, ...config })
  const onError = vi.fn()
  const dispatcher = new EventDispatcher({ onError })
  const stop = recordSpans({ dispatcher, tracerProvider, ...options })
  const tracer = tracerProvider.getTracer('test')

  const spans = () => exporter.getFinishedSpans()
  const pathOf = ({ name, parentSpanContext }) => {
    const parent = spans().find((span) => span.spanContext().spanId === parentSpanContext?.spanId)
    return parent ? `${pathOf(parent)} > ${name}` : name
  }
  return {
    dispatcher,
    tracerProvider,
    onError,
    stop,
    find: dispatcher.hook('users.find', (input) => input),
    inSpan: (name, work = idle) =>
      tracer.startActiveSpan(name, (span) => Promise.resolve(work()).finally(() => span.end())),
    named: (name) => spans().find((span) => span.name === name),
    /** Each finished span with its ancestors, in the order they ended. */
    paths: () => spans().map(pathOf),
  }
}

test("a call is under the caller's span, with a child for each listener that ran", async () => {
  const { dispatcher, find, inSpan, paths } = setUp()
  const create = dispatcher.hook('users.create', async () => inSpan('insert'))
  dispatcher.on('around:users.create', (_, next) => next(), { name: 'timing' })
  dispatcher.on('before:users.create', () => turn().then(find), { name: 'unique' })
  dispatcher.on('before:users.create', idle, { when: () => false })
  dispatcher.on('after:users.create', () => dispatcher.dispatch('joined'), { name: 'tell' })
  dispatcher.on('joined', idle, { name: 'greet' })
  await inSpan('POST', create)

  expect(paths()).toEqual([
    'POST > users.create > before unique > users.find',
    'POST > users.create > before unique',
    'POST > users.create > insert',
    'POST > users.create > after tell > joined > on greet',
    'POST > users.create > after tell > joined',
    'POST > users.create > after tell',
    'POST > users.create > around timing',
    'POST > users.create',
    'POST',
  ])
})

test("the body stays under an around listener's own span", async () => {
  const { dispatcher, inSpan, paths } = setUp()
  const create = dispatcher.hook('users.create', async () => inSpan('insert'))
  dispatcher.on('around:users.create', (_, next) => inSpan('BEGIN', next), { name: 'atomic' })
  await create()
  expect(paths()[0]).toBe('users.create > around atomic > BEGIN > insert')
})

test('overlapping calls keep their own parents', async () => {
  const { dispatcher, inSpan, paths } = setUp()
  const create = dispatcher.hook('users.create', turn, { async: true })
  dispatcher.on('after:users.create', idle)
  await Promise.all(['a', 'b'].map((name) => inSpan(name, create)))
  expect(paths().filter((path) => path.endsWith('idle'))).toEqual([
    'a > users.create > after idle',
    'b > users.create > after idle',
  ])
})

test('a synchronous call stays so, and its spans name the listener but no value', () => {
  const { dispatcher, find, named } = setUp()
  dispatcher.on('before:users.*', idle, { name: 'auth', priority: 9, guard: true })

  expect(find('hunter2')).toBe('hunter2')
  expect(named('users.find').attributes).toEqual({
    'hookline.service': 'users',
    'hookline.method': 'find',
  })
  expect(named('before auth').attributes).toEqual({
    'hookline.event': 'before:users.find',
    'hookline.listener.name': 'auth',
    'hookline.listener.pattern': 'before:users.*',
    'hookline.listener.priority': 9,
    'hookline.listener.guard': true,
    'hookline.listener.background': false,
    'code.file.path': expect.stringMatching(/record-spans\.test\.ts$/),
    'code.line.number': expect.any(Number),
    'code.column.number': expect.any(Number),
  })
})

test.each([
  [false, { 'exception.type': 'RangeError' }],
  [
    true,
    {
      'exception.type': 'RangeError',
      'exception.message': 'hunter2',
      'exception.stacktrace': expect.stringContaining('record-spans.test.ts'),
    },
  ],
])('an error marks its listener and its call, with errorDetails %s', (errorDetails, expected) => {
  const { dispatcher, find, named } = setUp({ errorDetails })
  const error = Object.assign(new RangeError('hunter2'), { code: 'TOO_LONG' })
  dispatcher.on('before:users.find', function check() {
    throw error
  })

  expect(find).toThrow(error)
  for (const span of [named('before check'), named('users.find')]) {
    expect(span.status).toEqual({
      code: SpanStatusCode.ERROR,
      message: expected['exception.message'],
    })
    expect(span.attributes['error.type']).toBe('TOO_LONG')
    expect(span.events.map(({ attributes }) => attributes)).toEqual([expected])
  }
})

test('a guard that refuses is marked, and a call that recovers is not', () => {
  const { dispatcher, find, named } = setUp()
  dispatcher.on('before:users.find', () => false, { name: 'admins', guard: true })
  dispatcher.on('error:users.find', (event) => void (event.result = null))
  find()
  expect(named('before admins').attributes['error.type']).toBe('GUARD_REFUSED')
  expect(named('users.find').status.code).toBe(SpanStatusCode.UNSET)
})

test.each([
  ['an Error', () => new RangeError('no'), 'GUARD_REFUSED'],
  ['its own argument', ({ args }) => args[0], undefined],
])('a guard that returns %s is marked as the core judges it', (_, guard, type) => {
  const { dispatcher, find, named } = setUp()
  dispatcher.on('before:users.find', guard, { name: 'admins', guard: true })
  dispatcher.on('error:users.find', (event) => void (event.result = null))
  find(new Error('an argument'))
  expect(named('before admins').attributes['error.type']).toBe(type)
})

test('an around guard that hands on a result of false is not marked', () => {
  const { dispatcher, find, named } = setUp()
  dispatcher.on('around:users.find', (_, next) => next(), { name: 'admins', guard: true })
  expect(find(false)).toBe(false)
  expect(named('around admins').status.code).toBe(SpanStatusCode.UNSET)
})

test('a listener of an attempt that was given up is named for its own phase', async () => {
  const { dispatcher, named } = setUp()
  const create = dispatcher.hook('users.create', turn, { async: true })
  dispatcher.on('around:users.create', (_, next) => Promise.race([next(), Promise.reject(0)]))
  dispatcher.on('after:users.create', idle)
  await expect(create()).rejects.toBe(0)
  await vi.waitFor(() => expect(named('after idle')).toBeDefined())
  expect(named('after idle').attributes['hookline.event']).toBe('after:users.create')
})

test("a background listener's span outlasts the call", async () => {
  const { dispatcher, find, paths } = setUp()
  dispatcher.on('after:users.find', turn, { background: true })
  find()
  await dispatcher.drain()
  expect(paths()).toEqual(['users.find', 'users.find > after turn'])
})

test('the tracer can be on at the same time, and a loop that it stops ends every span', () => {
  const { dispatcher, find, named, paths } = setUp()
  using tracer = createTracer(dispatcher, { maxDepth: 1 })
  dispatcher.on('before:users.find', () => find(), { name: 'again' })

  expect(find).toThrow(/triggered each other/)
  expect(paths()).toHaveLength(5)
  expect(named('users.find').attributes['error.type']).toBe('DEPTH_LIMIT')
  expect(tracer.called()).toMatchObject([{ name: 'again', count: 2 }])
})

test('only the chosen names get spans, until the recording is stopped', () => {
  const { dispatcher, find, stop, paths } = setUp({ only: ['users.*', 'joined'] })
  dispatcher.hook('health.check', find)()
  dispatcher.dispatch('joined')
  dispatcher.dispatch('left')
  stop()
  find()
  expect(paths()).toEqual(['users.find', 'joined'])
})

test('the global provider is the default, even if it is set later', () => {
  const { dispatcher, tracerProvider, find, paths } = setUp({ tracerProvider: undefined })
  dispatcher.on('before:users.find', idle)
  expect(find(1)).toBe(1)
  trace.setGlobalTracerProvider(tracerProvider)
  onTestFinished(() => trace.disable())
  find()
  expect(paths()).toEqual(['users.find > before idle', 'users.find'])
})

test('a call that is not sampled runs its listeners and makes no span', () => {
  const { dispatcher, find, paths } = setUp({}, { sampler: new AlwaysOffSampler() })
  dispatcher.on('after:users.find', (event) => void (event.result = 2))
  expect(find(1)).toBe(2)
  expect(paths()).toEqual([])
})

test.each(['onStart', 'onEnd'])('a processor that throws in %s fails no call', (hook) => {
  const fault = new Error('exporter is down')
  const processor = { onStart: idle, onEnd: idle }
  processor[hook] = () => {
    throw fault
  }
  const { find, onError } = setUp({}, { spanProcessors: [processor] })
  expect(find(1)).toBe(1)
  expect(onError).toHaveBeenCalledExactlyOnceWith(fault, expect.anything())
})

test.each([
  [new EventDispatcher(), /takes an object of options/],
  [{ dispatcher: {} }, /must be an EventDispatcher/],
  [{ only: 'users.*' }, /must be an array/],
  [{ only: ['before:users.*'] }, /without a phase/],
  [{ tracerProvider: {} }, /TracerProvider/],
  [{ filter: [] }, /"filter" is no option/],
])('bad options %# are refused', (options, message) => {
  expect(() => recordSpans(options)).toThrow(
    expect.objectContaining({ code: 'INVALID_ARGUMENT', message: expect.stringMatching(message) }),
  )
})
