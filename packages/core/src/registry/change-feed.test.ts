import { expect, it, vi } from 'vitest'
import { EventDispatcher } from '../index.ts'
import { withCode } from '../testing.ts'

it('tells of a batch only once all of it is in force, even if batches nest', () => {
  const dispatcher = new EventDispatcher()
  const add = (name) => dispatcher.on('saved', () => {}, { name })
  const removeOld = add('old')
  const seen = []
  const look = ({ name }) => seen.push([name, dispatcher.getListeners('saved').length])
  dispatcher.changes.on('listenerAdded', look)
  dispatcher.changes.on('listenerRemoved', look)

  dispatcher.batch(() => {
    removeOld()
    dispatcher.batch(() => add('first'))
    add('second')
  })
  expect(seen).toEqual([
    ['old', 2],
    ['first', 2],
    ['second', 2],
  ])
})

it('tells of what a batch did before it threw', () => {
  const dispatcher = new EventDispatcher()
  const added = vi.fn()
  dispatcher.changes.on('listenerAdded', added)
  const change = () => {
    dispatcher.on('saved', () => {})
    dispatcher.on('', () => {})
  }
  expect(() => dispatcher.batch(change)).toThrow(withCode('INVALID_ARGUMENT'))
  dispatcher.on('saved', () => {})
  expect(added).toHaveBeenCalledTimes(2)
})

it('tells later tools of a change though an earlier one throws', () => {
  const [onError, later] = [vi.fn(), vi.fn()]
  const dispatcher = new EventDispatcher({ onError })
  dispatcher.changes.on('listenerAdded', () => JSON.parse('broken'))
  dispatcher.changes.on('listenerAdded', later)
  dispatcher.on('saved', () => {})
  expect(later).toHaveBeenCalledOnce()
  expect(onError).toHaveBeenCalledExactlyOnceWith(expect.any(SyntaxError), {})
})
