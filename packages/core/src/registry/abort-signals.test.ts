import { getEventListeners } from 'node:events'
import { expect, it } from 'vitest'
import { EventDispatcher } from '../index.ts'

it('removes any number of listeners through one abort listener', () => {
  const dispatcher = new EventDispatcher()
  const controller = new AbortController()
  const { signal } = controller
  const [removeFirst] = Array.from({ length: 12 }, () =>
    dispatcher.on('topic', () => {}, { signal }),
  )
  removeFirst()
  expect(getEventListeners(signal, 'abort')).toHaveLength(1)
  controller.abort()
  expect([dispatcher.hasListeners(), getEventListeners(signal, 'abort')]).toEqual([false, []])
})

it('takes a signal that does not pass itself as `this`, as on older Cloudflare Workers', () => {
  const dispatcher = new EventDispatcher()
  let abort
  const signal = { addEventListener: (_, handler) => (abort = handler), removeEventListener() {} }
  dispatcher.on('topic', () => {}, { signal })
  abort()
  expect(dispatcher.hasListeners()).toBe(false)
})
