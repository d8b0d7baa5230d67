import type { Rule } from '@hookline/internal'

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null

export const aRecord: Rule = ['an object', (value) => isObject(value) && !Array.isArray(value)]

export const aDottedName: Rule = [
  'words joined by dots, with no space, "*", ":" or "/"',
  (value) => typeof value === 'string' && value.split('.').every((it) => /^[^\s*:/]+$/.test(it)),
]
