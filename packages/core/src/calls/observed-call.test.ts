import { expect, it, vi } from 'vitest'
import { EventDispatcher, Hookable } from '../index.ts'

/** The least that a watch may be: it follows no step and has no `skip`. */
const bareWatch = () => ({ within: (work) => work(), end() {}, step: () => undefined })

it('runs a call as usual for an observer that follows no step', () => {
  const dispatcher = new EventDispatcher()
  const boom = new Error('boom')
  dispatcher.observe({ begin: bareWatch })
  const when = (event) => {
    if (event.args[0] === 'bad') throw boom
    return event.args[0] === 'wanted'
  }
  dispatcher.on('after:s.run', (event) => void (event.result = 'changed'), { when })
  const run = dispatcher.hook('s.run', (value) => value)

  expect([run('other'), run('wanted')]).toEqual(['other', 'changed'])
  expect(() => run('bad')).toThrow(boom)
})

it("watches a subclass by its base's name", () => {
  const dispatcher = new EventDispatcher()
  @Hookable('base', { dispatcher })
  class Base {
    save() {}
  }
  @Hookable('users')
  class Users extends Base {}
  const begin = vi.fn(bareWatch)
  dispatcher.observe({ only: ['base.*'], begin })
  new Users().save()
  expect(begin).toHaveBeenCalledOnce()
})

it('is told of a once listener that a nested call used up', () => {
  const dispatcher = new EventDispatcher()
  const skip = vi.fn()
  dispatcher.observe({ begin: () => ({ ...bareWatch(), skip }) })
  dispatcher.on('saved', ({ payload }) => void (payload && dispatcher.dispatch('saved')))
  dispatcher.on('saved', () => {}, { once: true, name: 'single' })
  dispatcher.dispatch('saved', 'nest')
  expect(skip.mock.calls).toMatchObject([[{ name: 'single' }, 'once', { name: 'saved' }]])
})
