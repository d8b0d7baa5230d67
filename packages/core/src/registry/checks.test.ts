import { expect, it } from 'vitest'
import { EventDispatcher, Hookable } from '../index.ts'
import { withCode } from '../testing.ts'

it.each([
  ['an object with no prototype', Object.create(null)],
  ['a symbol', Symbol('listener')],
])('refuses %s with an error of its own', (_, value) => {
  expect(() => new EventDispatcher().on('saved', value)).toThrow(withCode('INVALID_ARGUMENT'))
})

it('refuses an object that only looks like a class', () => {
  const lookalike = { name: 'Users', prototype: {} }
  expect(() => Hookable('users')(lookalike)).toThrow(withCode('INVALID_ARGUMENT'))
})
