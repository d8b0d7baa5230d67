import { expect, it, vi } from 'vitest'
import { EventDispatcher } from '../index.ts'

it('tells of a removal once, however often it is asked for', () => {
  const dispatcher = new EventDispatcher()
  const [listener, removed] = [vi.fn(), vi.fn()]
  const controller = new AbortController()
  dispatcher.changes.on('listenerRemoved', ({ event }) => removed(event))
  const remove = dispatcher.on(['a', 'b'], listener, { signal: controller.signal })
  dispatcher.off('a', listener)
  controller.abort()
  remove()
  expect(removed.mock.calls).toEqual([['a'], ['b']])
})
