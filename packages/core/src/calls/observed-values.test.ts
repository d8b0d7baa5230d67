import { describe, expect, it, vi } from 'vitest'
import { EventDispatcher } from '../index.ts'
import { tick } from '../testing.ts'

const boom = new Error('boom')
const builder = () => ({ then: vi.fn((resolve) => resolve('rows')) })

/** Gives how each piece of work ended, under the name of its listener, `body` or `call`. */
function observe(dispatcher, overrides?) {
  const ends = []
  const watch = (name) => ({ within: (work) => work(), end: (it) => ends.push({ [name]: it }) })
  const step = (listener) => watch(listener?.name ?? 'body')
  dispatcher.observe({ begin: () => ({ ...watch('call'), step, ...overrides }) })
  return ends
}

it.each([
  [() => Promise.resolve(1), { value: 1 }],
  [() => Promise.reject(boom), { error: boom }],
])("ends the watch of a plain method's promise when it settles (%#)", async (body, outcome) => {
  const dispatcher = new EventDispatcher()
  const ends = observe(dispatcher)
  const call = dispatcher.hook('s.run', body)()
  expect(ends).toEqual([])
  await Promise.allSettled([call])
  expect(ends).toEqual([{ body: outcome }, { call: outcome }])
})

it('does not mark false as a refusal unless a guard returned it', () => {
  const dispatcher = new EventDispatcher()
  const ends = observe(dispatcher)
  dispatcher.on('before:s.run', () => false, { name: 'plain' })
  dispatcher.on('before:s.run', () => true, { name: 'guard', guard: true })
  dispatcher.hook('s.run', () => false)()
  expect(ends).toEqual([
    { plain: { value: false } },
    { guard: { value: true } },
    { body: { value: false } },
    { call: { value: false } },
  ])
})

describe.each([{}, { background: true }])('an observed listener with %o', (options) => {
  it.each([
    ['its own builder once', (query) => [() => query], 1],
    ["no builder of the call's", (query) => [({ args }) => args[0], query], 0],
  ])('runs %s', async (_, create, times) => {
    const dispatcher = new EventDispatcher()
    const ends = observe(dispatcher)
    const query = builder()
    const [listener, input] = create(query)
    dispatcher.on('before:s.run', listener, { name: 'it', ...options })
    await dispatcher.hook('s.run', async (_input) => {})(input)
    await dispatcher.drain()
    expect(query.then).toHaveBeenCalledTimes(times)
    expect(ends).toContainEqual({ it: { value: times ? 'rows' : query } })
  })
})

it('runs once a builder that the body of an async call has from its arguments', async () => {
  const dispatcher = new EventDispatcher()
  const ends = observe(dispatcher)
  const query = builder()
  await dispatcher.hook('s.run', (it) => it, { async: true })(query)
  expect([query.then.mock.calls.length, ends[0]]).toEqual([1, { body: { value: 'rows' } }])
})

it('awaits no plain listener of an observed async call', async () => {
  const dispatcher = new EventDispatcher()
  observe(dispatcher)
  dispatcher.on('before:s.run', () => {})
  const body = vi.fn()
  const call = dispatcher.hook('s.run', body, { async: true })()
  expect(body).toHaveBeenCalledOnce()
  await call
})

it('shows a step to an observer though those around it follow none', () => {
  const dispatcher = new EventDispatcher()
  const skipping = { step: () => undefined }
  const all = [skipping, {}, skipping].map((it) => observe(dispatcher, it))
  dispatcher.hook('s.run', () => 1)()
  expect(all.map((ends) => ends.flatMap(Object.keys))).toEqual([
    ['call'],
    ['body', 'call'],
    ['call'],
  ])
})

it('fails an async call by a rejection, and a plain one by a throw, if begin throws', async () => {
  const dispatcher = new EventDispatcher()
  dispatcher.observe({ begin: () => JSON.parse('broken') })
  await expect(dispatcher.hook('s.run', async () => {})()).rejects.toThrow(SyntaxError)
  expect(dispatcher.hook('s.run', () => {})).toThrow(SyntaxError)
})

it('stops an async call at a listener that throws, with no microtask between', async () => {
  const dispatcher = new EventDispatcher()
  observe(dispatcher)
  const onError = vi.fn()
  dispatcher.on('before:s.run', () => JSON.parse('broken'))
  dispatcher.on('error:s.run', onError)
  const call = dispatcher.hook('s.run', async () => {})()
  expect(onError).toHaveBeenCalledOnce()
  await expect(call).rejects.toThrow(SyntaxError)
})

it('gives each step the listener that was planned, and the event that it runs on', async () => {
  const dispatcher = new EventDispatcher()
  const [listener, step] = [vi.fn(), vi.fn()]
  const begin = vi.fn(() => ({ within: (work) => work(), end() {}, step }))
  dispatcher.observe({ begin })
  dispatcher.on('saved', listener, { background: true })
  dispatcher.dispatch('saved')
  await tick()
  expect(step.mock.calls[0][0]).toBe(begin.mock.calls[0][1][0].listener)
  expect(step.mock.calls[0][1]).toBe(listener.mock.calls[0][0])
})

it('reaches a custom event that is already hot', () => {
  const dispatcher = new EventDispatcher()
  dispatcher.on('saved', () => {}, { name: 'ear' })
  const heat = () => Array.from({ length: 1001 }, () => dispatcher.dispatch('saved'))
  heat()
  const ends = observe(dispatcher)
  heat()
  expect(ends).toHaveLength(2 * 1001)
})
