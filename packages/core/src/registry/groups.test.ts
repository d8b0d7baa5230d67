import { expect, it, vi } from 'vitest'
import { EventDispatcher, On } from '../index.ts'
import { withCode } from '../testing.ts'

const boom = new Error('boom')

function setUp() {
  const dispatcher = new EventDispatcher()
  return {
    dispatcher,
    add: (name, options?) => dispatcher.on('saved', () => {}, { name, ...options }),
    listed: () => dispatcher.getListeners('saved').map(({ name, group }) => `${group}/${name}`),
  }
}

it('replaces the listeners of its earlier run, and no others', () => {
  const { dispatcher, add, listed } = setUp()
  class Audit {
    @On('saved')
    record() {}
  }
  dispatcher.group('audit', () => [add('deleted'), dispatcher.subscribe(new Audit())])
  dispatcher.group('mail', () => add('send'))
  add('loose')
  dispatcher.group('audit', () => dispatcher.subscribe(new Audit()))
  expect(listed()).toEqual(['mail/send', 'undefined/loose', 'audit/Audit.record'])
})

it('has a remover that does nothing once it was replaced', () => {
  const { dispatcher, add, listed } = setUp()
  const removeFirst = dispatcher.group('audit', () => add('first'))
  const removeSecond = dispatcher.group('audit', () => add('second'))
  removeFirst()
  expect(listed()).toEqual(['audit/second'])
  removeSecond()
  expect(listed()).toEqual([])
})

it('tells tools only when the replacement is whole', () => {
  const { dispatcher, add, listed } = setUp()
  dispatcher.group('audit', () => add('old'))
  const seen = []
  dispatcher.changes.on('listenerRemoved', () => seen.push(listed()))
  dispatcher.group('audit', () => [add('a'), add('b')])
  expect(seen).toEqual([['audit/a', 'audit/b']])
})

it.each([
  ['throws', () => JSON.parse('broken'), SyntaxError],
  ['returns a promise', () => Promise.reject(boom), withCode('INVALID_ARGUMENT', 'at once')],
])('changes nothing if its function %s', (_, end, error) => {
  const { dispatcher, add, listed } = setUp()
  const controller = new AbortController()
  const remove = dispatcher.group('audit', () => [
    add('old'),
    add('timed', { signal: controller.signal }),
  ])
  dispatcher.group('inner', () => add('kept'))
  const before = dispatcher.getListeners('saved')

  const fill = () => (add('new'), dispatcher.group('inner', () => add('lost')), end())
  expect(() => dispatcher.group('audit', fill)).toThrow(error)
  expect(dispatcher.getListeners('saved')).toEqual(before)
  controller.abort()
  expect(listed()).toEqual(['audit/old', 'inner/kept'])
  remove()
  dispatcher.group('inner', () => {})
  expect(listed()).toEqual([])
})

it('does not start an async function', () => {
  const started = vi.fn()
  expect(() => new EventDispatcher().group('a', async () => started())).toThrow(
    withCode('INVALID_ARGUMENT'),
  )
  expect(started).not.toHaveBeenCalled()
})

it('includes the groups inside it', () => {
  const { dispatcher, add, listed } = setUp()
  dispatcher.group('outer', () => [dispatcher.group('inner', () => add('a')), add('b')])
  expect(listed()).toEqual(['inner/a', 'outer/b'])
  dispatcher.group('outer', () => {})
  expect(listed()).toEqual([])
})

it('is neither replaced nor removed on a locked dispatcher', () => {
  const { dispatcher, add, listed } = setUp()
  const remove = dispatcher.group('audit', () => add('a'))
  dispatcher.lock()
  expect(() => dispatcher.group('audit', () => {})).toThrow(withCode('LOCKED'))
  expect(remove).toThrow(withCode('LOCKED'))
  expect(listed()).toEqual(['audit/a'])
})

it.each([['', () => {}], ['audit']])('refuses the arguments %o', (...args) => {
  expect(() => new EventDispatcher().group(...args)).toThrow(withCode('INVALID_ARGUMENT', 'group'))
})
