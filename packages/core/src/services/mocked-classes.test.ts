import { expect, it } from 'vitest'
import { after, EventDispatcher, Hookable } from '../index.ts'
import { withCode } from '../testing.ts'

@Hookable('users', { dispatcher: new EventDispatcher() })
class Users {
  create() {}
}

it("gives typed names of a mock that has the class's static members, as Jest's has", () => {
  const { prototype: _, ...statics } = Object.getOwnPropertyDescriptors(Users)
  const Mock = Object.defineProperties(class {}, statics)
  expect(after(Mock, 'create')).toBe('after:users.create')
})

it('still checks the method of the class itself', () => {
  expect(() => after(Users, 'craete')).toThrow(withCode('UNKNOWN_HOOK_POINT', '"users.craete"'))
})
