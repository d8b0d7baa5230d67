import { describe, expect, it } from 'vitest'
import { aCount, anInteger, anyString, anything, check } from './index.ts'

describe.each([
  ['a string', anyString, ['', 'a'], [1, undefined]],
  ['a whole number from 1, or Infinity', aCount, [1, 2, Infinity], [0, 1.5, '1', NaN]],
  ['a whole number of at least 0', anInteger(0), [0, 1e9], [-1, 0.5, '1', Infinity]],
  ['a whole number from 1 to 3', anInteger(1, 3), [1, 2, 3], [0, 4, 1.5]],
])('the rule for %s', (expected, rule, good, bad) => {
  it('takes what fits', () => {
    expect(good.filter(rule[1])).toEqual(good)
  })

  it.each(bad)('refuses %o, and does not quote it', (value) => {
    const message = `The limit must be ${expected}.`
    expect(() => check('The limit', value, rule)).toThrow(expect.objectContaining({ message }))
  })
})

it('has a rule that takes anything', () => {
  expect([undefined, null, 0].every(anything[1])).toBe(true)
})
