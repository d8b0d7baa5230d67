import { expect, it } from 'vitest'
import { EventDispatcher } from '../index.ts'
import { withCode } from '../testing.ts'

it.each(['before', 'after', 'error'])('awaits no plain listener in %s', async (phase) => {
  const dispatcher = new EventDispatcher()
  const ran = []
  dispatcher.on(`${phase}:s.run`, () => queueMicrotask(() => ran.push('microtask')))
  dispatcher.on(`${phase}:s.run`, () => void ran.push('next listener'))
  const body = () => phase === 'error' && JSON.parse('broken')
  await Promise.allSettled([dispatcher.hook('s.run', body, { async: true })()])
  expect(ran).toEqual(['next listener', 'microtask'])
})

it('refuses an async function as a listener of a synchronous method', () => {
  const dispatcher = new EventDispatcher()
  dispatcher.on('before:s.run', async () => {})
  expect(dispatcher.hook('s.run', () => {})).toThrow(withCode('ASYNC_LISTENER', 'method async'))
})
