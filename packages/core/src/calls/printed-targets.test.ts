import { inspect } from 'node:util'
import { expect, it } from 'vitest'
import { EventDispatcher, Hookable } from '../index.ts'

/** Calls a function that returns its `this`, and prints its event in one phase in both ways. */
function print(phase, target, ...args) {
  const dispatcher = new EventDispatcher()
  let printed
  dispatcher.on(`${phase}:s.run`, (event) => {
    printed = { json: JSON.parse(JSON.stringify(event)), text: inspect(event) }
  })
  const run = dispatcher.hook('s.run', function () {
    return this
  })
  Reflect.apply(run, target, args)
  return printed
}

it.each([
  ['nothing', undefined, undefined],
  ['null', null, undefined],
  ['a class', class Vault {}, 'Vault'],
  ['a string', 'hunter2', 'String'],
  ['an object with no prototype', Object.create(null), 'Object'],
  ['an object with no constructor', Object.create(Object.create(null)), 'Object'],
])('names a target that is %s', (_, target, name) => {
  expect(print('before', target).json.target).toBe(name)
})

it('prints neither a result nor an error that the call does not have', () => {
  const shown = { name: 'before:s.run', target: 'Object', args: [] }
  expect(print('before', {})).toEqual({ json: shown, text: inspect(shown) })
})

it('only names a target that is the result', () => {
  expect(print('after', { password: 'hunter2' }).text).toContain("result: 'Object'")
})

it('prints empty arguments as they are, though the target is empty too', () => {
  const args = [null, 0, '', false, { none: null }]
  expect(print('before', null, ...args).json.args).toEqual(args)
  expect(print('before', null, null).text).toContain('args: [ null ]')
})

it('only names a target that has a toJSON of its own', () => {
  const target = { toJSON: () => ({ password: 'hunter2' }) }
  expect(print('before', target, { owner: target }).json.args).toEqual([{ owner: 'Object' }])
})

it('prints an error by its name and message alone', () => {
  const error = Object.assign(new TypeError('boom'), { token: 'secret' })
  expect(print('before', {}, error).json.args).toEqual([{ name: 'TypeError', message: 'boom' }])
})

it('tells a cycle deep inside from an object that merely recurs', () => {
  const inner = { leaf: {} }
  const outer = { first: { inner }, second: inner }
  inner.leaf.back = inner
  const shown = { leaf: { back: '[Circular]' } }
  expect(print('before', {}, outer).json.args).toEqual([{ first: { inner: shown }, second: shown }])
})

it("prints the event of a listener on a method's old name, and leaves its data as it is", () => {
  const dispatcher = new EventDispatcher()
  @Hookable('users', { dispatcher, renamed: { create: 'register' } })
  class Users {
    register(value) {
      return value
    }
  }
  let seen
  dispatcher.on('after:users.create', (event) => void (seen = event))
  new Users().register(print)
  expect(seen.result).toBe(print)
  expect(JSON.parse(JSON.stringify(seen)).target).toBe('Users')
  expect(inspect(seen)).toContain("target: 'Users'")
})
