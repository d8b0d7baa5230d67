import { expect, it } from 'vitest'
import { EventDispatcher, extend, Hookable } from '../index.ts'
import { withCode } from '../testing.ts'

function setUp() {
  const dispatcher = new EventDispatcher()
  @Hookable('users', { dispatcher })
  class Users {
    first = 'Ada'
    find() {}
  }
  const seen = []
  dispatcher.on('before:users.*', (event) => void seen.push(event.name))
  return { dispatcher, Users, users: new Users(), seen }
}

it('adds hookable methods and computed properties, and lists where from', () => {
  const { dispatcher, Users, users, seen } = setUp()
  extend(Users, {
    methods: {
      greet(word) {
        return `${word}, ${this.first}`
      },
    },
    properties: {
      loud() {
        return this.first.toUpperCase()
      },
      size: (user) => user.first.length,
      get initial() {
        return this.first[0]
      },
    },
  })
  expect([users.greet('Hi'), users.loud, users.size, users.initial]).toEqual([
    'Hi, Ada',
    'ADA',
    3,
    'A',
  ])
  expect(seen).toEqual(['before:users.greet'])

  const [{ methods, properties, source }] = dispatcher.getServices()
  expect(methods[1].source).toContain('extend.test.ts')
  expect(methods[1].source).not.toBe(source)
  expect(properties).toEqual(
    ['loud', 'size', 'initial'].map((name) => ({ name, source: methods[1].source })),
  )
})

it('reaches earlier and later subclasses, and is undone in them', () => {
  const { dispatcher, Users, users, seen } = setUp()
  const earlier = new (Hookable('earlier')(class extends Users {}))()
  const undo = extend(Users, { methods: { ban() {} }, properties: { age: () => 1 } })
  const later = new (Hookable('later')(class extends Users {}))()
  const overriding = new (Hookable('overriding')(
    class extends Users {
      ban() {
        return 'own'
      }
    },
  ))()
  earlier.ban()
  later.ban()
  expect(seen).toEqual(['before:earlier.ban', 'before:later.ban'])

  undo()
  expect([users.ban, users.age, earlier.ban, later.ban, overriding.ban()]).toEqual([
    undefined,
    undefined,
    undefined,
    undefined,
    'own',
  ])
  expect(dispatcher.getServices()[0]).toMatchObject({ methods: [{ name: 'find' }], properties: [] })

  extend(Users, { properties: { age: () => 2 } })
  undo()
  expect(users.age).toBe(2)
})

it.each([
  { methods: { fresh() {}, find() {} } },
  { methods: { fresh() {}, toString() {} } },
  { methods: { fresh() {} }, properties: { fresh() {} } },
  { methods: { fresh() {} }, properties: { below() {} } },
])('overwrites nothing, and adds nothing when it refuses (%#)', (extension) => {
  const { Users, users } = setUp()
  Hookable('admins')(
    class extends Users {
      below() {}
    },
  )
  expect(() => extend(Users, extension)).toThrow(withCode('MEMBER_EXISTS'))
  expect(users.fresh).toBeUndefined()
})

it('refuses bad input', () => {
  const { Users } = setUp()
  expect(() => extend(class Plain {}, {})).toThrow(withCode('NOT_HOOKABLE', 'Plain'))
  expect(() => extend(class Sub extends Users {}, {})).toThrow(withCode('NOT_HOOKABLE', 'Sub'))
  expect(() => extend(Users, { ban() {} })).toThrow('Use methods, properties')
  expect(() => extend(Users, { properties: { age: 1 } })).toThrow('"age" must be a function')
})
