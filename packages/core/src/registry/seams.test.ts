// What Hookline's other entries count on.
import { ALWAYS_PASSES, seamsOf } from '@hookline/internal'
import { describe, expect, it } from 'vitest'
import { EventDispatcher, Hookable, On } from '../index.ts'
import { withCode } from '../testing.ts'

const noop = () => {}

function setUp() {
  const dispatcher = new EventDispatcher()
  return { dispatcher, seams: seamsOf(dispatcher) }
}

it('counts a "when" as a condition, but where an entry says that it always passes', () => {
  const { dispatcher, seams } = setUp()
  for (const name of ['s.read', 's.write']) dispatcher.hook(name, noop)
  const when = Object.assign(() => true, { [ALWAYS_PASSES]: (point) => point === 's.read' })
  dispatcher.on('before:s.*', noop)
  dispatcher.on('before:s.*', noop, { when, guard: true, name: 'auth' })
  dispatcher.on('after:s.*', noop, { when: () => true })
  expect(seams.conditionalAt('before', 's.read')).toEqual([])
  expect(seams.conditionalAt('before', 's.write')).toEqual([2])
  expect(seams.conditionalAt('after', 's.read')).toEqual([3])
  expect(dispatcher.verify({ require: [{ points: 's.*', guard: 'auth' }] })).toEqual([
    withCode('MISSING_GUARD', '"s.write"'),
  ])
})

describe('a subscription', () => {
  class Audit {
    @On('a')
    first() {}
    @On('b')
    second() {}
  }
  class Welcome {
    @On('a', { once: true })
    send() {}
  }

  it('lasts while any of its listeners does', () => {
    const { dispatcher, seams } = setUp()
    const remove = dispatcher.subscribe(new Audit())
    dispatcher.off('a', Audit.prototype.first)
    expect(seams.isSubscribed(remove)).toBe(true)
    remove()
    expect([seams.isSubscribed(remove), seams.isSubscribed(noop)]).toEqual([false, false])
  })

  it('outlasts a once listener that has run, unless a group may add it again', () => {
    const { dispatcher, seams } = setUp()
    const removers = [dispatcher.subscribe(new Welcome())]
    dispatcher.group('mail', () => removers.push(dispatcher.subscribe(new Welcome())))
    dispatcher.dispatch('a')
    expect(removers.map((it) => seams.isSubscribed(it))).toEqual([true, false])
  })
})

it('removes listeners by their ids in one batch, unless it is locked', () => {
  const { dispatcher, seams } = setUp()
  dispatcher.on(['a', 'b', 'c'], noop)
  const left = []
  dispatcher.changes.on('listenerRemoved', () => left.push(Object.keys(dispatcher.getListeners())))
  seams.removeListeners(new Set([1, 3]))
  expect(left).toEqual([['b'], ['b']])

  dispatcher.lock()
  seams.removeListeners(new Set([1]))
  expect(() => seams.removeListeners(new Set([2]))).toThrow(withCode('LOCKED'))
})

it("tells the dispatcher option of a service's class, if it has one", () => {
  const { dispatcher, seams } = setUp()
  Hookable('users', { dispatcher })(class {})
  dispatcher.hook('mail.send', noop)
  expect(seams.dispatcherOptionOf('users')).toBe(dispatcher)
  for (const name of ['mail', 'unknown']) expect(seams.dispatcherOptionOf(name)).toBeUndefined()
})

it("reports an entry's own checks once each, and only in a strict verify", () => {
  const { dispatcher, seams } = setUp()
  const finding = { code: 'OPEN_ROUTE', message: 'Guard it.' }
  seams.strictChecks.add(() => [finding, finding])
  expect(dispatcher.verify()).toEqual([])
  expect(dispatcher.verify({ strict: true })).toEqual([{ ...finding, warning: true }])
})

it("starts a background listener inside each entry's exit", () => {
  const { dispatcher, seams } = setUp()
  const log = []
  seams.backgroundExits.add((start) => (log.push('exit'), start()))
  dispatcher.on('a', () => void log.push('listener'), { background: true })
  dispatcher.dispatch('a')
  expect(log).toEqual(['exit', 'listener'])
})
