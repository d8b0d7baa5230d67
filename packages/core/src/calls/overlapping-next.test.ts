import { expect, it } from 'vitest'
import { EventDispatcher } from '../index.ts'
import { tick } from '../testing.ts'

const boom = new Error('boom')

/** Starts a call. `attempts` has the event of each `next()`, and the means to end its body. */
function start(...listeners) {
  const dispatcher = new EventDispatcher()
  const attempts = []
  for (const listener of listeners) dispatcher.on('around:s.run', listener)
  dispatcher.on('before:s.run', (event) => {
    const { signal } = event
    event.args[0] += '!'
    event.handler = (input) =>
      new Promise((resolve, reject) => attempts.push({ event, signal, input, resolve, reject }))
  })
  const call = dispatcher.hook('s.run', async (_input) => {})('input')
  const end = async (index, outcome) => {
    attempts[index][outcome instanceof Error ? 'reject' : 'resolve'](outcome)
    await tick()
  }
  return { attempts, call, end, aborted: () => attempts.map(({ signal }) => signal.aborted) }
}

it('gives each an event of its own, and the arguments that the listener had', () => {
  const { attempts } = start((_event, next) => Promise.all([next(), next(), next()]))
  expect(new Set(attempts.map(({ event }) => event)).size).toBe(3)
  expect(attempts.map(({ input }) => input)).toEqual(['input!', 'input!', 'input!'])
})

it('gives a copy its own state, which starts as the original', () => {
  const { attempts } = start((event, next) => {
    event.state.user = 'ada'
    return Promise.all([next(), next()])
  })
  attempts[0].event.state.user = 'changed'
  expect(attempts[1].event.state).toEqual({ user: 'ada' })
})

it('answers with the last one that the listener did not await, when it ends', async () => {
  const { call, end, aborted } = start((_event, next) => void (next(), next()))
  await end(0, 'first')
  await end(1, 'second')
  expect([await call, aborted()]).toEqual(['second', [false, false]])
})

it('gives up an earlier copy that still runs when the call ends', async () => {
  const { call, end, aborted } = start(
    (_event, next) => next().then(() => {}),
    (_event, next) => void (next(), next(), next()),
  )
  await end(0, 'first')
  await end(2, 'third')
  expect([await call, aborted()]).toEqual(['third', [false, true, false]])
})

it('gives up all that still run when the listener throws', async () => {
  const { attempts, call, end } = start((_event, next) => Promise.all([next(), next(), next()]))
  const outcome = call.catch((error) => error)
  await end(1, boom)
  expect(await outcome).toBe(boom)
  expect(attempts.map(({ signal }) => signal.reason)).toEqual([boom, undefined, boom])
})

it.each([
  ['result', 'second', { hasResult: true, result: 'second', error: undefined }],
  ['error', boom, { hasResult: false, result: undefined, error: boom }],
])("leaves the %s of a copy that ends last on the listener's event", async (_, outcome, fields) => {
  let seen
  const { call, end } = start(async (event, next) => {
    await Promise.allSettled([next(), next()])
    const { hasResult, result, error, phase, args } = event
    seen = { hasResult, result, error, phase, args }
  })
  await end(0, 'first')
  await end(1, outcome)
  await call
  expect(seen).toEqual({ ...fields, phase: 'around', args: ['input'] })
})

it("runs a later one on the listener's event again, once that is free", async () => {
  const { attempts, end } = start(async (_event, next) => {
    const [first] = [next(), next()]
    await first
    await next()
  })
  await end(0, 'first')
  expect(attempts.map(({ event }) => event === attempts[0].event)).toEqual([true, false, true])
})

it('keeps a later one off the event of a first that was overtaken', async () => {
  const { attempts, call, end, aborted } = start(async (_event, next) => {
    await Promise.race([next(), next()])
    await next()
  })
  await end(1, 'second')
  await end(2, 'third')
  expect([await call, aborted()]).toEqual(['third', [true, false, false]])
  expect(attempts.map(({ event }) => event.signal.aborted)).toEqual([true, false, false])
})

it('answers for a first that was overtaken, though it then fails', async () => {
  const { call, end } = start(async (event, next) => {
    event.result = await Promise.all([next(), next()])
  })
  await end(1, 'second')
  await end(0, boom)
  expect(await call).toEqual(['second', 'second'])
})

it('gives up both when a listener further out gives up', async () => {
  const { call, aborted } = start(
    (_event, next) => Promise.race([next(), Promise.reject(boom)]),
    (_event, next) => Promise.all([next(), next()]),
  )
  await expect(call).rejects.toBe(boom)
  expect(aborted()).toEqual([true, true])
})
