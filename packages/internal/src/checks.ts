import { HooklineError } from './errors.ts'

/** What a value must be, in words and as a test. */
export type Rule = readonly [expected: string, holds: (value: unknown) => boolean]

export const aBoolean: Rule = ['true or false', (value) => typeof value === 'boolean']
export const aFunction: Rule = ['a function', (value) => typeof value === 'function']
export const anObject: Rule = ['an object', (value) => Object(value) === value]
export const aString: Rule = ['a non-empty string', (value) => typeof value === 'string' && !!value]

export const listOf = ([expected, holds]: Rule): Rule => [
  `an array, each item ${expected}`,
  (value) => Array.isArray(value) && value.every(holds),
]

export function check(what: string, value: unknown, [expected, holds]: Rule): void {
  if (!holds(value)) refuse(`${what} must be ${expected}, but is ${show(value)}.`)
}

/** Unknown keys are refused too: a misspelt `guard` must not pass for an ordinary listener. */
export function checkOptions(of: string, options: object, rules: Record<string, Rule>): void {
  check(`The options of ${of}`, options, anObject)
  for (const [key, value] of Object.entries(options)) {
    const rule = Object.hasOwn(rules, key) && rules[key]
    if (!rule) refuse(`"${key}" is no option of ${of}. Use ${Object.keys(rules).join(', ')}.`)
    if (value !== undefined) check(`Option "${key}" of ${of}`, value, rule)
  }
}

export function refuse(message: string): never {
  throw new HooklineError('INVALID_ARGUMENT', message)
}

function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value)
  if (Array.isArray(value)) return `[${value.map(show).join(', ')}]`
  return Object(value) === value ? Object.prototype.toString.call(value) : String(value)
}
