import { expect, it } from 'vitest'
import { EventDispatcher, Hookable } from '../index.ts'

it('hooks a class that inherits from nothing', () => {
  const dispatcher = new EventDispatcher()
  class Bare {
    run() {}
  }
  Object.setPrototypeOf(Bare.prototype, null)
  Hookable('bare', { dispatcher })(Bare)
  dispatcher.on('after:bare.run', (event) => void (event.result = 'hooked'))
  expect(new Bare().run()).toBe('hooked')
})
