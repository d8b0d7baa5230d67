import { expect, it } from 'vitest'
import { EventDispatcher } from '../index.ts'

function setUp() {
  const dispatcher = new EventDispatcher()
  const add = (name, options?) => dispatcher.on('saved', () => {}, { name, ...options })
  const fail = (name, fill = () => {}) =>
    expect(() => dispatcher.group(name, () => (fill(), JSON.parse('broken')))).toThrow(SyntaxError)
  const listed = () => dispatcher.getListeners('saved').map(({ name }) => name)
  return { dispatcher, add, fail, listed }
}

it('adds nothing when its first run fails, and leaves no group open', () => {
  const { dispatcher, add, fail } = setUp()
  fail('audit', () => add('lost'))
  add('loose')
  dispatcher.group('audit', () => {})
  expect(dispatcher.getListeners('saved')).toMatchObject([{ name: 'loose', group: undefined }])
})

it('puts back a group that was replaced twice, two levels further in', () => {
  const { dispatcher, add, fail, listed } = setUp()
  const inner = (name) => dispatcher.group('inner', () => add(name))
  inner('kept')
  fail('outer', () => dispatcher.group('middle', () => ['first', 'second'].map(inner)))
  expect(listed()).toEqual(['kept'])
  inner('replacement')
  expect(listed()).toEqual(['replacement'])
})

it('undoes only the inner group whose failure the outer one catches', () => {
  const { dispatcher, add, fail, listed } = setUp()
  const inner = (name) => dispatcher.group('inner', () => add(name))
  inner('old')
  dispatcher.group('outer', () => [add('own'), fail('middle', () => inner('lost'))])
  expect(listed()).toEqual(['old', 'own'])
})

it('brings back no listener that was removed, used up or aborted', () => {
  const { dispatcher, add, fail, listed } = setUp()
  const controller = new AbortController()
  dispatcher.group('audit', () => {
    add('removed')()
    add('used', { once: true })
    add('aborted', { signal: controller.signal })
    add('kept')
  })
  dispatcher.dispatch('saved')
  fail('audit', () => controller.abort())
  expect(listed()).toEqual(['kept'])
})
