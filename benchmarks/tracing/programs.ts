/** One call with three listeners, under each tool. */
import type { Timing } from '../harness/measure.js'

const sdk = (config: string): string => `
import { context } from '@opentelemetry/api'
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks'
import { AlwaysOffSampler, BasicTracerProvider } from '@opentelemetry/sdk-trace-base'
import { recordSpans } from 'hookline/otel'
context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable())
let ended = 0
const spanProcessors = [{ onStart() {}, onEnd() { ended++ } }]
recordSpans({ dispatcher, tracerProvider: new BasicTracerProvider({ spanProcessors, ${config} }) })`

const tracer = (options: string): string => `
import { createTracer } from 'hookline/debug'
const tracer = createTracer(dispatcher, ${options})`

const lastChange = 'tracer.calls().at(-1).steps[1].changes[0]'

/** `proof` fails the run unless the tool did its work. */
export const tools = {
  neither: { title: 'Neither', setUp: '', proof: '' },
  stopped: {
    title: 'A tracer that was stopped',
    setUp: `${tracer('{}')}\nawait batch(0)\ntracer.stop()`,
    proof: `measure.check(tracer.called()[0].count, 100)`,
  },
  production: {
    title: 'The tracer with `changes: false`',
    setUp: tracer('{ changes: false }'),
    proof: `measure.check(tracer.called()[2].count, audited)\nmeasure.check(tracer.slowest()[0].steps.length, 4)`,
  },
  tracer: {
    title: 'The tracer',
    setUp: tracer('{}'),
    proof: `measure.check(${lastChange}.path, 'args[0].email')`,
  },
  values: {
    title: 'The tracer with `values`',
    setUp: tracer('{ values: true }'),
    proof: `measure.check(${lastChange}.after, 'ada@example.com')`,
  },
  spans: { title: 'Spans', setUp: sdk(''), proof: 'measure.check(ended, 4 * audited)' },
  unsampled: {
    title: 'Spans, not sampled',
    setUp: sdk('sampler: new AlwaysOffSampler()'),
    proof: 'measure.check(ended, 0)',
  },
}

export const shapes = {
  sync: { title: 'Synchronous', isAsync: false, rows: 0 },
  async: { title: 'Async', isAsync: true, rows: 0 },
  large: { title: 'Async, with 100 rows', isAsync: true, rows: 100 },
}

type Tool = (typeof tools)['neither']
type Shape = (typeof shapes)['sync']

const BODY = '(user) => ({ id: user.id + 1, email: user.email })'

const hooked = (isAsync: boolean): string => `
import { EventDispatcher } from 'hookline'
const dispatcher = new EventDispatcher()
const create = dispatcher.hook('users.create', ${isAsync ? 'async' : ''} ${BODY})
dispatcher.on('before:users.*', ({ args }) => args[0].id >= 0, { guard: true })
dispatcher.on('before:users.create', ({ args }) => {
  args[0] = { ...args[0], email: args[0].email.toLowerCase() }
})
dispatcher.on('after:users.create', ({ result }) => {
  if (result.email === 'ada@example.com') audited++
})`

/** The same three listeners, untraced. */
const feathers = `
import { collect, hooks, middleware } from '@feathersjs/hooks'
const before = [
  ({ arguments: args }) => {
    if (!(args[0].id >= 0)) throw new Error('Refused')
  },
  ({ arguments: args }) => {
    args[0] = { ...args[0], email: args[0].email.toLowerCase() }
  },
]
const after = [
  ({ result }) => {
    if (result.email === 'ada@example.com') audited++
  },
]
const create = hooks(async ${BODY}, middleware([collect({ before, after })]))`

export const program = (tool: Tool, shape: Shape, timing: Timing): string =>
  timed(hooked(shape.isAsync), tool, shape, timing)

export const feathersProgram = (timing: Timing): string =>
  timed(feathers, tools.neither, shapes.async, timing)

function timed(
  application: string,
  { setUp, proof }: Tool,
  { isAsync, rows }: Shape,
  timing: Timing,
): string {
  const [async, await_] = isAsync ? ['async', 'await'] : ['', '']
  return `
let audited = 0
${application}

const rows = Array.from({ length: ${rows} }, (_, id) => ({ id, title: 'Solace', year: 1909, plays: id, isLive: false }))
${async} function batch(seed) {
  const before = audited
  let sum = 0
  for (let call = 0; call < 100; call++) {
    sum += (${await_} create({ id: seed + call, name: 'Ada', email: 'Ada@Example.com', rows })).id
  }
  return sum + audited - before
}
${setUp}

const ns = await measure.time({ batch, calls: 100, expected: [5150, 5250] }, ${JSON.stringify(timing)})
${proof}
measure.report({ ns })
`
}

/** The heap that a tracer holds after `calls` calls, of which one in ten fails and one in ten hangs. */
export const memoryProgram = (calls: number, changes: boolean): string => `
let audited = 0
${hooked(true)}
dispatcher.on('after:users.create', ({ args }) => (args[0].id % 10 === 0 ? new Promise(() => {}) : undefined))
${tracer(`{ changes: ${changes} }`)}

const start = measure.heap()
for (let call = 0; call < ${calls}; call++) {
  const created = create({ id: call % 10 === 5 ? -1 : call, name: 'Ada', email: 'Ada@Example.com' })
  if (call % 10 !== 0) await created.catch(() => {})
}
const bytes = measure.heap() - start
measure.check(audited, ${calls * 0.9})
measure.check(tracer.running().length + tracer.failed().length, 200)
measure.report({ bytes })
`
