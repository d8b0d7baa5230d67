import { setFlagsFromString } from 'node:v8'
import { expect, it } from 'vitest'
import { EventDispatcher, Hookable } from '../index.ts'

function createClass() {
  return class {
    first() {}
    second() {}
    third() {}
  }
}

const hook = (Class) => Hookable('steps', { dispatcher: new EventDispatcher() })(Class)

it('keeps the order and the attributes of the methods, and adds one hidden key', () => {
  const { prototype } = hook(createClass())
  expect(Reflect.ownKeys(prototype)).toEqual([
    ...['constructor', 'first', 'second', 'third'],
    expect.any(Symbol),
  ])
  expect(Object.getOwnPropertyDescriptor(prototype, 'second')).toEqual({
    value: expect.any(Function),
    writable: true,
    enumerable: false,
    configurable: true,
  })
})

// V8 inlines no method of a prototype that it has turned into a hash table.
it.each([0, 100])('leaves V8 a fast prototype after %i earlier calls', (earlierCalls) => {
  setFlagsFromString('--allow-natives-syntax')
  const isFast = new Function('object', 'return %HasFastProperties(object)')
  const Steps = createClass()
  const call = (times) => Array.from({ length: times }, () => new Steps().second())
  call(earlierCalls)
  hook(Steps)
  call(100)
  expect(isFast(Steps.prototype)).toBe(true)
})
