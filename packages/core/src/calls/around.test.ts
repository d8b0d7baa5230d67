import { expect, it } from 'vitest'
import { EventDispatcher } from '../index.ts'
import { withCode } from '../testing.ts'

it.each([false, true])('lets a guard refuse after next(), with async: %s', async (async) => {
  const dispatcher = new EventDispatcher()
  const guard = (_event, next) => (next(), false)
  dispatcher.on('around:s.read', guard, { guard: true })
  const read = dispatcher.hook('s.read', () => 'secret', { async })
  await expect(async () => read()).rejects.toThrow(withCode('GUARD_REFUSED'))
})
