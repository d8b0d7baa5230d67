import { expect, it } from 'vitest'
import { EventDispatcher, extend, Hookable } from '../index.ts'
import { withCode } from '../testing.ts'

function setUp() {
  const dispatcher = new EventDispatcher()
  @Hookable('admin', { dispatcher })
  class Admin {
    ping() {}
    purge() {}
  }
  const authorize = () => true
  return {
    dispatcher,
    Admin,
    guard: (name, options?) => dispatcher.on(name, authorize, { guard: true, ...options }),
    verify: (overrides?) =>
      dispatcher.verify({
        require: [{ points: 'admin.*', guard: 'authorize', except: ['admin.ping'], ...overrides }],
      }),
  }
}

it('reports each hook point that lacks the guard, but for the exceptions', () => {
  const { guard, verify } = setUp()
  expect(verify()).toEqual([withCode('MISSING_GUARD', '"admin.purge" has no guard "authorize"')])
  expect(verify({ except: undefined })).toHaveLength(2)
  guard('before:*.purge')
  expect(verify()).toEqual([])
})

it.each([
  ['before', { when: () => true }, '"when"'],
  ['before', { once: true }, '"once"'],
  ['before', { target: {} }, '"target"'],
  ['before', { guard: false }, 'lacks "guard: true"'],
  ['before', { name: 'other' }, 'Add one'],
  ['after', {}, 'Add one'],
])('does not count one in %s with %o', (phase, options, reason) => {
  const { guard, verify } = setUp()
  guard(`${phase}:admin.purge`, options)
  expect(verify()).toEqual([withCode('MISSING_GUARD', reason)])
  guard('before:admin.purge')
  expect(verify()).toEqual([])
})

it("covers a subclass's own methods, added ones and functions", () => {
  const { dispatcher, Admin, guard, verify } = setUp()
  @Hookable('root')
  class _Root extends Admin {
    reset() {}
  }
  extend(Admin, { methods: { ban() {} } })
  dispatcher.hook('admin.export', () => {})
  guard('before:admin.purge')
  const missing = verify().map(({ message }) => message.split('"')[1])
  expect(missing.sort()).toEqual(['admin.ban', 'admin.export', 'root.ban', 'root.reset'])
})

it('reports a guarded method that was overwritten', () => {
  const { Admin, guard, verify } = setUp()
  guard('before:admin.*')
  Admin.prototype.purge = () => {}
  expect(verify()).toEqual([withCode('MISSING_GUARD', 'was replaced')])
})

it('reports a requirement that matches nothing', () => {
  expect(setUp().verify({ points: 'admin.prge' })).toEqual([
    withCode('UNKNOWN_HOOK_POINT', 'Did you mean "admin.purge"'),
  ])
})

it.each([
  { points: 'before:admin.*' },
  { guard: undefined },
  { except: 'admin.ping' },
  { exept: [] },
])('refuses %o', (overrides) => {
  expect(() => setUp().verify(overrides)).toThrow(withCode('INVALID_ARGUMENT'))
})
