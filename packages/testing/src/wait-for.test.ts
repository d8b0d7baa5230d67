import { EventDispatcher } from '@hookline/core'
import { afterEach, beforeEach, expect, it, vi } from 'vitest'
import { waitFor } from './index.ts'

const failure = new Error('no address')
let dispatcher, send

beforeEach(() => {
  vi.useFakeTimers()
  dispatcher = new EventDispatcher()
  send = dispatcher.hook('mail.send', async (to) => (to ? to === 'ada' : Promise.reject(failure)))
})
afterEach(() => void vi.useRealTimers())

it.each([
  ['mail.send', { args: ['bob'], result: false }],
  ['mail.*', { args: ['bob'], result: false }],
  ['around:mail.send', { args: ['bob'] }],
  ['before:mail.send', { args: ['bob'] }],
  ['after:mail.send', { args: ['bob'], result: false }],
])('resolves on %s, changes no result and leaves nothing', async (name, expected) => {
  const waiting = waitFor(dispatcher, name)
  expect(await send('bob')).toBe(false)
  expect(await waiting).toStrictEqual({ name: 'mail.send', ...expected })
  expect([dispatcher.hasListeners(), vi.getTimerCount()]).toEqual([false, 0])
})

it.each(['mail.send', 'error:mail.send'])('resolves on %s with a failure', async (name) => {
  const waiting = waitFor(dispatcher, name)
  await expect(send('')).rejects.toBe(failure)
  expect(await waiting).toStrictEqual({ name: 'mail.send', args: [''], error: failure })
})

it('waits for the first custom event that passes "when"', async () => {
  const when = vi.fn(({ payload }) => payload > 1)
  const waiting = waitFor(dispatcher, 'order.paid', { when })
  for (const total of [1, 2, 3]) dispatcher.dispatch('order.paid', total)
  expect((await waiting).payload).toBe(2)
  expect(when).toHaveBeenCalledTimes(2)
})

it('sees a phase after its listeners, even if one stops it', async () => {
  const waiting = waitFor(dispatcher, 'after:mail.send')
  const replace = async (event) => {
    event.result = await 'queued'
    event.stopPropagation()
  }
  dispatcher.on('after:mail.send', replace, { priority: -100 })
  await send('ada')
  expect((await waiting).result).toBe('queued')
})

it('rejects after two seconds, and names the line that waited', async () => {
  const rejected = vi.fn()
  waitFor(dispatcher, 'after:mail.send').catch(rejected)
  dispatcher.lock()
  await vi.advanceTimersByTimeAsync(1999)
  expect(rejected).not.toHaveBeenCalled()
  await vi.advanceTimersByTimeAsync(1)
  expect(rejected.mock.calls[0][0]).toMatchObject({
    code: 'WAIT_TIMEOUT',
    message: expect.stringMatching(/wait-for\.test\.ts.*2000 ms for "after:mail.send". None came/),
  })
  expect(dispatcher.hasListeners()).toBe(false)
})

it('says so if "when" turned everything down', async () => {
  const waiting = waitFor(dispatcher, 'mail.send', { when: () => false, timeout: 10 })
  await send('ada')
  vi.advanceTimersByTime(10)
  await expect(waiting).rejects.toThrow('"when" turned down all that came (1)')
})

it.each(['mail.send', 'before:mail.send'])('keeps a throw in "when" from %s', async (name) => {
  const waiting = waitFor(dispatcher, name, { when: ({ payload }) => payload.id })
  const rejection = expect(waiting).rejects.toThrow(TypeError)
  expect(await send('ada')).toBe(true)
  await rejection
  expect([dispatcher.hasListeners(), vi.getTimerCount()]).toEqual([false, 0])
})

it.each([{ timeout: -1 }, { timeout: 2 ** 31 }, { when: async () => false }, { timeOut: 1 }])(
  'refuses the options %o',
  (options) => {
    expect(() => waitFor(dispatcher, 'mail.send', options)).toThrow(/option/i)
  },
)
