import { expect, it } from 'vitest'
import { dispatcher as exported, EventDispatcher, Hookable } from '../index.ts'

it('goes on listing a class when another dispatcher takes its namesake', () => {
  @Hookable('namesake')
  class Taken {
    leave() {}
  }
  @Hookable('namesake')
  class _Left {
    stay() {}
  }
  new EventDispatcher({ services: [Taken] })
  const listed = exported.getServices().find(({ name }) => name === 'namesake')
  expect(listed.methods).toMatchObject([{ name: 'stay' }])
})

it('lists an async method as async though a plain function shares its name', () => {
  const dispatcher = new EventDispatcher()
  @Hookable('users', { dispatcher })
  class _Users {
    async save() {}
  }
  dispatcher.hook('users.save', () => {})
  expect(dispatcher.getServices()).toMatchObject([{ methods: [{ name: 'save', async: true }] }])
})
