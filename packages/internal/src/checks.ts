import { refuse } from './errors.ts'
import type { Rule } from './rules.ts'

interface Checks {
  /** Refuses a value that breaks its rule. `what` is the subject of the message. */
  check(this: void, what: string, value: unknown, rule: Rule): void
  /** Refuses unknown keys too, so that a misspelt option cannot pass for one that was left out. */
  checkOptions(
    this: void,
    of: string,
    options: unknown,
    rules: Readonly<Record<string, Rule>>,
    required?: readonly string[],
  ): void
}

const anOptionsObject: Rule = [
  'an object',
  (value) => typeof value === 'object' && value !== null && !(Symbol.iterator in value),
]

/** Makes the two checks. Their messages quote a wrong value only if `show` is given. */
export function createChecks(show?: (value: unknown) => string): Checks {
  const check: Checks['check'] = (what, value, [expected, holds]) => {
    if (!holds(value))
      refuse(`${what} must be ${expected}${show ? `, but is ${show(value)}` : ''}.`)
  }

  const checkOptions: Checks['checkOptions'] = (of, options, rules, required) => {
    check(`The options of ${of}`, options, anOptionsObject)
    const known = Object.keys(rules)
    const unknown = Object.keys(options as object).find((key) => !known.includes(key))
    if (unknown !== undefined)
      refuse(`"${unknown}" is no option of ${of}. Use ${known.join(', ')}.`)

    for (const key of known) {
      const value = (options as Record<string, unknown>)[key]
      if (value === undefined && !required?.includes(key)) continue
      check(`Option "${key}" of ${of}`, value, rules[key] as Rule)
    }
  }

  return { check, checkOptions }
}

/** These never print a value, since an option may hold a token or a URL with a password. */
export const { check, checkOptions } = createChecks()
