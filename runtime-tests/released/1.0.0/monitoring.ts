/** A checkout that is watched by an observer of its own, the tracer, spans and the debug endpoint. */
import assert from 'node:assert/strict'
import { context, SpanStatusCode } from '@opentelemetry/api'
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks'
import {
  BasicTracerProvider,
  InMemorySpanExporter,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-base'
import {
  EventDispatcher,
  type AnyEvent,
  type CallWatch,
  type ListenerInfo,
  type Observer,
  type PlannedListener,
  type Watch,
} from 'hookline'
import { createDebugHandler, createTracer } from 'hookline/debug'
import type {
  CalledListener,
  DebugHandlerOptions,
  TracedCall,
  TracedChange,
  TracedError,
  TracedListener,
  TracedStep,
  TracedValue,
  Tracer,
  TracerOptions,
} from 'hookline/debug'
import { recordSpans, type SpanOptions } from 'hookline/otel'
import { fails, has } from './assertions.js'

const dispatcher = new EventDispatcher()
const price = dispatcher.hook('prices.get', (item: string) => item.length)
const checkout = dispatcher.hook('cart.checkout', async (cart: { item: string; pin?: string }) =>
  price(cart.item),
)
dispatcher.on('before:cart.*', ({ args }) => (args[0] as { item: string }).item !== '', {
  name: 'stocked',
  guard: true,
  priority: 5,
})
dispatcher.on(
  'before:cart.checkout',
  ({ args }) => {
    args[0] = { ...(args[0] as object), item: 'green tea' }
  },
  { name: 'upsell' },
)
dispatcher.on('after:cart.checkout', () => {}, { name: 'coupon', when: () => false })

class Log implements Observer {
  readonly only = ['cart.*']
  readonly lines: string[] = []
  begin(event: AnyEvent, planned: readonly PlannedListener[]): CallWatch {
    const name = 'phase' in event ? `${event.service}.${event.method}` : event.name
    this.lines.push(
      `${name}: ${planned.map(({ phase, listener }) => `${phase} ${listener.name}`).join(', ')}`,
    )
    return {
      ...this.watch('call'),
      step: (listener?: ListenerInfo) => this.watch(listener?.name ?? 'body'),
      skip: (listener, reason: 'stopped' | 'target' | 'when' | 'once') =>
        void this.lines.push(`${listener.name} skipped by ${reason}`),
    }
  }
  watch(name: string): Watch {
    return {
      within: (work) => work(),
      end: (outcome) => void this.lines.push(`${name} ${'error' in outcome ? 'threw' : 'ended'}`),
    }
  }
}

{
  const log = new Log()
  const results: unknown[] = []
  using _log = dispatcher.observe(log)
  using _least = dispatcher.observe({
    begin: () => ({
      within: (work) => work(),
      step: () => undefined,
      end: (outcome) => results.push('value' in outcome && outcome.value),
    }),
  })
  assert.equal(await checkout({ item: 'tea' }), 9)
  assert.deepEqual(log.lines, [
    'cart.checkout: before stocked, before upsell, after coupon',
    'stocked ended',
    'upsell ended',
    'body ended',
    'coupon skipped by when',
    'call ended',
  ])
  assert.deepEqual(results, [9, 9])
}

// By default the tracer compares values, records none, and keeps 100 calls.
{
  using tracer: Tracer = createTracer(dispatcher)
  await checkout({ item: 'tea' })
  await fails('GUARD_REFUSED', () => checkout({ item: '' }))
  dispatcher.dispatch('cart.abandoned')
  const calls: TracedCall[] = tracer.calls()
  has(calls, [
    { name: 'cart.checkout', kind: 'call', outcome: 'returned', args: undefined },
    { outcome: 'threw' },
    { name: 'cart.abandoned', kind: 'event' },
  ])
  const steps: TracedStep[] = calls[0].steps
  const change: TracedChange = { path: 'args[0].item', kind: 'changed', after: undefined }
  has(steps, [
    {
      phase: 'before',
      listener: { name: 'stocked', event: 'before:cart.*' },
      outcome: 'returned',
      depth: 0,
      changes: [],
    },
    { listener: { name: 'upsell' }, changes: [change] },
    { phase: 'body', calls: [{ name: 'prices.get' }] },
    { phase: 'after', outcome: 'skipped', skipped: 'when' },
  ])
  const refusal: TracedError | undefined = calls[1].error
  has(
    [refusal, calls[1].steps[0]],
    [{ code: 'GUARD_REFUSED', message: undefined }, { outcome: 'refused' }],
  )
  const called: CalledListener[] = tracer.called()
  const idle: TracedListener[] = tracer.notCalled()
  assert.deepEqual(called.map(({ name, count }) => `${name} ${count}`).sort(), [
    'stocked 2',
    'upsell 1',
  ])
  has(idle, [{ name: 'coupon' }])
  assert.deepEqual(
    tracer.orphaned().filter((name) => name === 'cart.abandoned'),
    ['cart.abandoned'],
  )
  for (let call = 0; call < 120; call++) await checkout({ item: 'tea' })
  assert.equal(tracer.calls().length, 100)
  tracer.reset()
  assert.deepEqual(tracer.calls(), [])
}

{
  context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable())
  const exporter = new InMemorySpanExporter()
  const tracerProvider = new BasicTracerProvider({
    spanProcessors: [new SimpleSpanProcessor(exporter)],
  })
  const options: SpanOptions = { dispatcher, tracerProvider, only: ['cart.*'], errorDetails: true }
  const stop = recordSpans(options)
  await checkout({ item: 'tea' })
  await fails('GUARD_REFUSED', () => checkout({ item: '' }))
  stop()
  await checkout({ item: 'tea' })
  const spans = exporter.getFinishedSpans()
  has(spans, [
    {
      name: 'before stocked',
      attributes: { 'hookline.listener.name': 'stocked', 'hookline.listener.guard': true },
    },
    { name: 'before upsell', parentSpanContext: { spanId: spans[2].spanContext().spanId } },
    {
      name: 'cart.checkout',
      attributes: { 'hookline.service': 'cart', 'hookline.method': 'checkout' },
      instrumentationScope: { name: 'hookline' },
    },
    { name: 'before stocked', attributes: { 'error.type': 'GUARD_REFUSED' } },
    { name: 'cart.checkout', status: { code: SpanStatusCode.ERROR } },
  ])
}

const tracing: TracerOptions = {
  dispatcher,
  limit: 5,
  values: true,
  mask: ['pin'],
  maxDepth: 10,
  snapshot: { depth: 6, width: 50, size: 1000 },
}
const tracer = createTracer(tracing)
await checkout({ item: 'tea', pin: '1234' })
const args: TracedValue = [{ item: 'tea', pin: '[masked]' }]
has(tracer.calls(), [{ args, result: 9 }])

const options: DebugHandlerOptions = { dispatcher, tracer, token: 'letmein' }
const debug = createDebugHandler(options)
const headers = { authorization: 'Bearer letmein' }
const ask = (path: string, init: RequestInit = { headers }, handler = debug) =>
  handler(new Request(`http://localhost${path}`, init))
async function answers(asked: Promise<Response>, status: number, body: object) {
  const response = await asked
  has(
    [response.status, response.headers.get('cache-control'), await response.json()],
    [status, 'no-store', body],
  )
}

// A listener that is registered twice is legal, so it is no problem.
const twice = () => {}
dispatcher.on('after:prices.get', twice)
dispatcher.on('after:prices.get', twice)
await answers(ask('/_hooks/problems'), 200, [])
await answers(ask('/_hooks/listeners'), 200, {
  'after:cart.checkout': [{ name: 'coupon', conditional: true }],
})
await answers(ask('/_hooks/listeners?event=before:cart.checkout'), 200, [
  {
    event: 'before:cart.*',
    name: 'stocked',
    priority: 5,
    once: false,
    guard: true,
    background: false,
    conditional: false,
    target: null,
    runBefore: [],
    runAfter: [],
    labels: {},
  },
  { name: 'upsell' },
])
const services = (await (await ask('/_hooks/services')).json()) as { name: string }[]
has(
  services.find(({ name }) => name === 'cart'),
  { extends: [], methods: [{ name: 'checkout', async: true }], properties: [] },
)
await answers(ask('/_hooks/traces'), 200, {
  calls: [{ name: 'cart.checkout', result: 9 }],
  called: [{ count: 1 }, { count: 1 }],
})
assert.equal((await ask('/_hooks/overview')).status, 200)
assert.match((await ask('/_hooks/', {})).headers.get('content-type')!, /^text\/html/)
await answers(ask('/_hooks/listeners', {}), 401, { code: 'NOT_AUTHENTICATED' })
await answers(ask('/_hooks/listeners?event='), 400, { code: 'INVALID_NAME' })
await answers(ask('/_hooks/no-such-route'), 404, { code: 'NOT_FOUND' })
await answers(ask('/_hooks/queue'), 404, { code: 'NO_QUEUE' })
await answers(ask('/_hooks/listeners', { headers, method: 'DELETE' }), 405, {
  code: 'METHOD_NOT_ALLOWED',
})

const bySession = createDebugHandler({
  dispatcher,
  basePath: '/admin',
  authorize: async (request) => request.headers.get('cookie') === 'admin',
})
await answers(ask('/admin/traces', { headers: { cookie: 'admin' } }, bySession), 404, {
  code: 'NO_TRACER',
})
await answers(ask('/admin/traces', {}, bySession), 401, { code: 'NOT_AUTHENTICATED' })
await fails('INVALID_ARGUMENT', () => createDebugHandler({ dispatcher }))

const stream = (await ask('/_hooks/stream')).body!.pipeThrough(new TextDecoderStream()).getReader()
let unread = ''
async function next(event: string): Promise<unknown> {
  for (;;) {
    const found = new RegExp(`^event: ?${event}\\n(?:.+\\n)*?data: ?(.*)\\n`, 'm').exec(unread)
    if (found) {
      unread = unread.slice(found.index + found[0].length)
      return JSON.parse(found[1])
    }
    const { done, value } = await stream.read()
    assert.ok(!done, `The stream ended before "${event}".`)
    unread += value
  }
}
// The stream's own timers need not keep a process alive, as a server would.
const alive = setInterval(() => {}, 1000)
has(await next('ready'), { tracing: true, values: true, limit: 5 })
await checkout({ item: 'tea' })
has(await next('call'), { name: 'cart.checkout', outcome: 'returned' })
tracer.reset()
has(await next('reset'), {})
dispatcher.on('echo', () => dispatcher.dispatch('echo'))
has(await next('wiring'), {})
await stream.cancel()
clearInterval(alive)

await fails('DEPTH_LIMIT', () => dispatcher.dispatch('echo'))
tracer.stop()
dispatcher.on('before:cart.chekout', () => {})
await answers(ask('/_hooks/problems'), 200, [{ code: 'UNKNOWN_HOOK_POINT' }])

console.log('passed')
