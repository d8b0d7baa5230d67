import { afterEach, expect, it, vi } from 'vitest'

afterEach(() => vi.restoreAllMocks())

it('warns of a second copy, and says where both are', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  await import('./index.ts')
  warn.mockClear()
  vi.resetModules()
  await import('./index.ts')

  const bothPlaces = expect.stringMatching(/dispatcher\.ts:\d+.*dispatcher\.ts:\d+/)
  expect(warn).toHaveBeenCalledExactlyOnceWith(bothPlaces)
})
