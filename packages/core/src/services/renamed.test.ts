import { expect, it } from 'vitest'
import { EventDispatcher, Hookable } from '../index.ts'
import { tick, withCode } from '../testing.ts'

function setUp() {
  const dispatcher = new EventDispatcher()
  @Hookable('users', { dispatcher, renamed: { create: 'register' } })
  class Users {
    async register(email) {
      return email
    }
  }
  const log = []
  const note = (name, options?) =>
    dispatcher.on(name, (event) => void log.push(`${event.name} ${event.method}`), options)
  return { dispatcher, Users, users: new Users(), log, note }
}

it.each([
  ['before:users.create', 'create'],
  ['before:*.create', 'create'],
  ['before:users.*', 'register'],
  [['before:users.create', 'before:users.register'], 'register'],
])('runs a listener on %o once, under the name %s', async (name, method) => {
  const { dispatcher, users, log, note } = setUp()
  note(name)
  await users.register()
  expect([log, dispatcher.verify()]).toEqual([[`before:users.${method} ${method}`], []])
})

it('shows the old name to a condition, across awaits and in the background', async () => {
  const { dispatcher, users, log, note } = setUp()
  dispatcher.on('around:users.create', async (event, next) => {
    await next()
    await tick()
    event.result += ` by ${event.method}`
  })
  dispatcher.on('before:users.create', (event) => event.stopPropagation())
  note('before:users.register')
  note('after:users.create', { background: true, when: ({ method }) => method === 'create' })
  note('after:users.register')
  expect(await users.register('ada')).toBe('ada by create')
  expect(log).toEqual(['after:users.create create', 'after:users.register register'])
})

it('holds in a subclass, under its name and its base', async () => {
  const { Users, log, note } = setUp()
  @Hookable('admins')
  class Admins extends Users {}
  note('before:admins.create')
  note('before:users.create')
  await new Admins().register()
  expect(log).toEqual(Array(2).fill('before:admins.create create'))
})

it('is shown in listings, by either name', () => {
  const { dispatcher, note } = setUp()
  note('before:users.register')
  note('before:users.create')
  const listed = dispatcher.getListeners('before:users.register')
  expect(listed.map((it) => it.oldMethod)).toEqual([undefined, 'create'])
  expect(dispatcher.getListeners('before:users.create')).toEqual(listed)
  expect(dispatcher.getServices()[0].methods).toMatchObject([
    { name: 'register', oldNames: ['create'] },
  ])
})

it.each([
  [{ register: 'create' }, 'hook points of Users are: register, add'],
  [{ 'users.create': 'register' }, '"users.create"'],
  [{ add: 'register' }, 'still a hook point'],
])('refuses %o', (renamed, message) => {
  class Users {
    register() {}
    add() {}
  }
  expect(() => Hookable('users', { renamed })(Users)).toThrow(withCode('INVALID_ARGUMENT', message))
})
