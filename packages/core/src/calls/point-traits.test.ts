// What the REST entry counts on when it makes a request a call.
import { TRAITS } from '@hookline/internal'
import { describe, expect, it, vi } from 'vitest'
import { EventDispatcher } from '../index.ts'
import { tick } from '../testing.ts'

const boom = new Error('boom')
const timeOut = (_event, next) => Promise.race([next(), Promise.reject(boom)])

function setUp(traits, ...listeners) {
  const dispatcher = new EventDispatcher()
  for (const listener of listeners) dispatcher.on('around:s.run', listener)
  const body = vi.fn(async (..._args) => tick().then(() => 'body'))
  const run = dispatcher.hook('s.run', body, { async: true, [TRAITS]: traits })
  const target = { copies: 0 }
  return { dispatcher, body, target, call: () => run.call(target, target, 'other') }
}

it('needs none of the traits', async () => {
  const { dispatcher, call } = setUp({}, (_event, next) => Promise.all([next(), next()]))
  dispatcher.on('before:s.run', () => ({}), { guard: true })
  expect(await call()).toBe('body')
  await expect(setUp({}, timeOut).call()).rejects.toBe(boom)
})

it('lets a guard refuse by a value that the point takes for a refusal', async () => {
  const { dispatcher, call } = setUp({ refusalOf: ({ status }) => status === 401 && boom })
  const answers = [{ status: 200 }, null, 401, { status: 401 }]
  dispatcher.on('before:s.run', () => answers.shift(), { guard: true })
  for (const _ of [1, 2, 3]) expect(await call()).toBe('body')
  await expect(call()).rejects.toBe(boom)
})

it('has the point start each attempt, once', async () => {
  const runAttempt = vi.fn((_attempt, run) => run())
  const { call, body, target } = setUp({ runAttempt }, (_event, next) => next())
  expect([await call(), body.mock.calls.length]).toEqual(['body', 1])
  expect(runAttempt.mock.calls).toMatchObject([[{ event: { target } }, expect.any(Function)]])
})

describe('a point that copies its target', () => {
  const copying = () => ({
    copyTarget: ({ copies }) => ({ copies: copies + 1 }),
    adoptTarget: vi.fn(),
    abandonTarget: vi.fn(),
  })
  const [original, copy] = [{ copies: 0 }, { copies: 1 }]

  it('runs an overlapping attempt on the copy, and adopts it', async () => {
    const traits = copying()
    const { call, body } = setUp(traits, (_event, next) => Promise.all([next(), next()]))
    await call()
    expect(body.mock.contexts).toEqual([original, copy])
    expect(body.mock.calls).toEqual([original, copy].map((it) => [it, 'other']))
    expect(traits.adoptTarget.mock.calls).toEqual([[original, copy]])
    expect(traits.abandonTarget).not.toHaveBeenCalled()
  })

  it('copies it once for all attempts that are given up together, and adopts none', async () => {
    const traits = copying()
    const { call } = setUp(traits, timeOut, (_event, next) => next())
    await expect(call()).rejects.toBe(boom)
    await tick()
    expect(traits.abandonTarget.mock.calls).toEqual([[original, copy]])
    expect(traits.adoptTarget).not.toHaveBeenCalled()
  })
})
