import { expect, it } from 'vitest'
import { EventDispatcher } from '../index.ts'

it.each(['runBefore', 'runAfter'])('keeps %s as it was given', (option) => {
  const dispatcher = new EventDispatcher()
  const names = ['audit']
  dispatcher.on('saved', () => {}, { [option]: names })
  names.push('later')
  expect(dispatcher.getListeners('saved')[0][option]).toEqual(['audit'])
})

it('lists a background listener as one', () => {
  const dispatcher = new EventDispatcher()
  dispatcher.on('saved', () => {}, { background: true })
  expect(dispatcher.getListeners('saved')).toMatchObject([{ background: true }])
})

it('takes an option that is undefined as absent', () => {
  const dispatcher = new EventDispatcher()
  dispatcher.on('saved', () => {}, { priority: undefined, when: undefined })
  expect(dispatcher.getListeners('saved')).toMatchObject([{ priority: 0, conditional: false }])
})
