import { expect, it, vi } from 'vitest'
import { EventDispatcher } from '../index.ts'

it('takes a name for a custom event unless a phase starts it', () => {
  const dispatcher = new EventDispatcher()
  const listener = vi.fn()
  dispatcher.on('sync.before:upload', listener)
  dispatcher.dispatch('sync.before:upload')
  expect(listener).toHaveBeenCalledOnce()
})
