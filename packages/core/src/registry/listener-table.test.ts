import { expect, it, vi } from 'vitest'
import { EventDispatcher, Hookable } from '../index.ts'

it('keeps up with listeners after thousands of distinct custom events', () => {
  const dispatcher = new EventDispatcher()
  const [early, late] = [vi.fn(), vi.fn()]
  const remove = dispatcher.on('job.0', early)
  for (let id = 0; id < 2100; id++) dispatcher.dispatch(`job.${id}`)
  dispatcher.dispatch('job.0')
  remove()
  dispatcher.on('job.*', late)
  for (const id of [0, 2099]) dispatcher.dispatch(`job.${id}`)
  expect([early.mock.calls.length, late.mock.calls.length]).toEqual([2, 2])
})

it("gives a class and its subclass their own listeners, and both a later one of the base's", () => {
  const dispatcher = new EventDispatcher()
  @Hookable('base', { dispatcher })
  class Base {
    save() {
      return []
    }
  }
  @Hookable('users')
  class Users extends Base {}
  const sign = (name) => dispatcher.on(`after:${name}.save`, (event) => event.result.push(name))
  const saveBoth = () => [new Base().save(), new Users().save()]

  sign('users')
  expect(saveBoth()).toEqual([[], ['users']])
  sign('base')
  expect(saveBoth()).toEqual([['base'], ['users', 'base']])
})

it('lists the listeners of each name in the order of its phase', () => {
  const dispatcher = new EventDispatcher()
  const names = ['before:s.run', 'after:s.run']
  dispatcher.on(names, () => {}, { name: 'all' })
  dispatcher.on(names, () => {}, { name: 'one', target: {} })
  expect(dispatcher.getListeners()).toMatchObject({
    'before:s.run': [{ name: 'all' }, { name: 'one' }],
    'after:s.run': [{ name: 'one' }, { name: 'all' }],
  })
})
