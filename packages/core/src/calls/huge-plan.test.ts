import { expect, it } from 'vitest'
import { EventDispatcher } from '../index.ts'

it('goes on compiling after a hook point with too many listeners for it', () => {
  const dispatcher = new EventDispatcher()
  let stack
  const [crowded, small] = ['crowded', 'small'].map((name) =>
    dispatcher.hook(`s.${name}`, () => {}),
  )
  const noop = () => {}
  for (let count = 0; count < 17_000; count++)
    dispatcher.on('before:s.crowded', noop, { source: 'x' })
  dispatcher.on('before:s.small', () => void (stack = new Error().stack))
  for (const call of [crowded, small]) for (let count = 0; count < 1001; count++) call()
  expect(stack).toContain('compiledCall')
}, 60_000)
