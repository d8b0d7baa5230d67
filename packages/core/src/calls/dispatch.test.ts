import { expect, it } from 'vitest'
import { EventDispatcher } from '../index.ts'

it('has dispatchAsync wait only for listeners that return a promise', async () => {
  const dispatcher = new EventDispatcher()
  const ran = []
  for (const name of ['first', 'second']) dispatcher.on('saved', () => void ran.push(name))
  const done = dispatcher.dispatchAsync('saved')
  expect(ran).toEqual(['first', 'second'])
  await done
})

it('has dispatchAsync reject for a bad name, not throw', async () => {
  await expect(new EventDispatcher().dispatchAsync('')).rejects.toThrow('custom event')
})
