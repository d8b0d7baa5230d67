import { afterEach, expect, it, vi } from 'vitest'
import { EventDispatcher } from '../index.ts'

afterEach(() => vi.restoreAllMocks())

it('logs the failure of a listener that had no event', async () => {
  const log = vi.spyOn(console, 'error').mockImplementation(() => {})
  const dispatcher = new EventDispatcher()
  const boom = new Error('boom')
  dispatcher.on('saved', () => {}, { name: 'mail' })
  dispatcher.reportError(boom, { listener: dispatcher.getListeners('saved')[0] })
  await dispatcher.drain()
  expect(log.mock.calls).toEqual([[expect.any(String), expect.stringContaining('"mail"'), boom]])
})
