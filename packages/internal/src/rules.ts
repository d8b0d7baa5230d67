import { phaseOf } from './names.ts'

/** What a value must be, in words and as a test. */
export type Rule = readonly [expected: string, holds: (value: unknown) => boolean]

const isText = (value: unknown): value is string => typeof value === 'string' && value !== ''

export const anything: Rule = ['anything', () => true]
export const aBoolean: Rule = ['true or false', (value) => typeof value === 'boolean']
export const aFunction: Rule = ['a function', (value) => typeof value === 'function']
export const anObject: Rule = ['an object', (value) => Object(value) === value]
export const aString: Rule = ['a non-empty string', isText]
export const anyString: Rule = ['a string', (value) => typeof value === 'string']

export const aCount: Rule = [
  'a whole number from 1, or Infinity',
  (value) => value === Infinity || (Number.isInteger(value) && (value as number) >= 1),
]

export const anInteger = (min: number, max = Infinity): Rule => [
  max === Infinity ? `a whole number of at least ${min}` : `a whole number from ${min} to ${max}`,
  (value) => Number.isInteger(value) && (value as number) >= min && (value as number) <= max,
]

/** `expected` is given in words, because a minifier may change the class's name. */
export const anInstanceOf = (expected: string, type: abstract new () => unknown): Rule => [
  expected,
  (value) => value instanceof type,
]

export const oneOf = (values: readonly string[]): Rule => [
  `one of ${values.join(', ')}`,
  (value) => values.includes(value as string),
]

export const listOf = ([expected, holds]: Rule): Rule => [
  `an array, each item ${expected}`,
  (value) => Array.isArray(value) && value.every(holds),
]

/** What can be emitted, as opposed to listened for: a service, a hook point or a custom event. */
export const aPlainName: Rule = [
  'a non-empty string with no "*" and no phase such as "before:"',
  (value) => isText(value) && !value.includes('*') && !phaseOf(value),
]

/** What selects hook points or custom events as a whole, with all their phases. */
export const aPointPattern: Rule = [
  'a name or a pattern without a phase, such as "users.*"',
  (value) => isText(value) && !phaseOf(value),
]
