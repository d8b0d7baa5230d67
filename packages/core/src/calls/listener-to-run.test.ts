import { expect, it, vi } from 'vitest'
import { EventDispatcher } from '../index.ts'

const boom = new Error('boom')
const fail = () => {
  throw boom
}

it.each([false, true])('fails a call with the error of a "when", with once: %s', (once) => {
  const dispatcher = new EventDispatcher()
  const body = vi.fn()
  dispatcher.on('before:s.run', () => {}, { when: fail, once })
  expect(dispatcher.hook('s.run', body)).toThrow(boom)
  expect(body).not.toHaveBeenCalled()
  expect(dispatcher.hasListeners()).toBe(true)
})

it('runs a listener only for the calls that pass its "when"', () => {
  const dispatcher = new EventDispatcher()
  const when = (event) => event.args[0] > 1
  dispatcher.on('after:s.run', (event) => void (event.result = 'big'), { when })
  const run = dispatcher.hook('s.run', (n) => n)
  expect([run(1), run(2), run(0)]).toEqual([1, 'big', 0])
})
