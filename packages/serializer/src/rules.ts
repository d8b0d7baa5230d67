import { EventDispatcher } from '@hookline/core'
import { aBoolean, aCount, aFunction, anInstanceOf, aString, type Rule } from '@hookline/internal'
import type { Kind, SerializeOptions, SerializerOptions, StepOptions } from './options.ts'

type Rules<Options> = Record<keyof Options, Rule>

const isText = (value: unknown): value is string => typeof value === 'string' && value !== ''
const isNames = (value: unknown): boolean =>
  Array.isArray(value) && value.every((it) => typeof it === 'string')
const isObject = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !(Symbol.iterator in value)

export const isKindOrNone = (value: unknown): value is Kind | undefined =>
  value === undefined || value === 'reference' || value === 'image' || value === 'file'

const names: Rule = ['an array of names', isNames]

export const stepRules: Rules<StepOptions> = {
  properties: names,
  excludeProperties: names,
  fields: names,
  excludeFields: names,
  kinds: [
    'a function, or an object whose values are "reference", "image" or "file"',
    (it) => typeof it === 'function' || (isObject(it) && Object.values(it).every(isKindOrNone)),
  ],
  children: [
    'a function, a name or false',
    (it) => typeof it === 'function' || isText(it) || it === false,
  ],
  filterChildren: aFunction,
  childrenKey: aString,
  referenceChildren: aBoolean,
  maxDepth: aCount,
  baseUrl: [
    'an absolute URL with no query or fragment, such as "https://example.com/media/"',
    (it) => isText(it) && URL.canParse('name', it) && !/[?#]/.test(it),
  ],
  customFields: [
    'true, false or an array of names',
    (it) => typeof it === 'boolean' || isNames(it),
  ],
  customFieldsKey: aString,
}

export const callRules: Rules<SerializeOptions> = { ...stepRules, maxValues: aCount }

export const serializerRules: Rules<SerializerOptions> = {
  name: aString,
  dispatcher: anInstanceOf('an EventDispatcher', EventDispatcher),
  ...callRules,
}
