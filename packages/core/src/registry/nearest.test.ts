import { expect, it } from 'vitest'
import { EventDispatcher } from '../index.ts'
import { withCode } from '../testing.ts'

function problemsOf(typo, methods) {
  const dispatcher = new EventDispatcher()
  for (const method of methods) dispatcher.hook(`s.${method}`, () => {})
  dispatcher.on(`before:s.${typo}`, () => {})
  return dispatcher.verify()
}
const suggestionOf = (method) => [withCode('UNKNOWN_HOOK_POINT', `"before:s.${method}"?`)]

it.each([
  ['a missing letter', 'sve', 'save', 'set'],
  ['a letter too many', 'saave', 'save', 'suite'],
  ['a wrong letter', 'sawe', 'save', 'sawing'],
  ['two missing letters', 'find', 'findBy', 'fork'],
  ['two letters too many', 'findBy', 'find', 'finish'],
])('suggests the nearest name for %s, wherever it was declared', (_, typo, near, far) => {
  expect(problemsOf(typo, [near, far])).toEqual(suggestionOf(near))
  expect(problemsOf(typo, [far, near])).toEqual(suggestionOf(near))
})

it('suggests the first of two names that are equally near', () => {
  expect(problemsOf('let', ['get', 'set'])).toEqual(suggestionOf('get'))
})

it('counts two swapped letters as one edit', () => {
  const dispatcher = new EventDispatcher()
  for (const name of ['calc.add', 'calc.load']) dispatcher.hook(name, () => {})
  dispatcher.on('before:calc.laod', () => {})
  expect(dispatcher.verify()[0].message).toContain('Did you mean "before:calc.load"')
})
