import { EventDispatcher, dispatcher as defaultDispatcher } from '@hookline/core'
import { checkKeys, refuse } from '../input.ts'
import { createSecrets, type IsSecret } from './secrets.ts'
import type { Bounds } from './snapshot.ts'

/** Options of {@link createTracer}. */
export interface TracerOptions {
  /** The dispatcher to follow. Defaults to the one that `hookline` exports. */
  dispatcher?: EventDispatcher
  /** How many outermost calls to keep. Default: 100. */
  limit?: number
  /** Records arguments, results, changed values and error messages too. Default: `false`. */
  values?: boolean
  /** Words that make a key secret, besides `password`, `token`, `authorization` and the like. */
  mask?: readonly string[]
  /** How many listeners may trigger each other in one chain, or `Infinity`. Default: 50. */
  maxDepth?: number
  /** How much of the arguments, and of the result, is compared before and after each step. */
  snapshot?: {
    /** Levels of nesting. Default: 8. */
    depth?: number
    /** Entries of one object or collection. Default: 100. */
    width?: number
    /** Entries in all. Default: 2000. */
    size?: number
  }
}

export interface Settings {
  readonly dispatcher: EventDispatcher
  readonly limit: number
  readonly values: boolean
  readonly maxDepth: number
  readonly bounds: Bounds
  readonly isSecret: IsSecret
}

const KEYS = ['limit', 'values', 'mask', 'maxDepth', 'snapshot']

/** Takes the arguments of either form of `createTracer`. */
export function readOptions(
  first: EventDispatcher | TracerOptions,
  rest?: TracerOptions,
): Settings {
  const isApart = first instanceof EventDispatcher
  if (!isApart && rest !== undefined) {
    refuse('Call createTracer({ dispatcher, limit }) or createTracer(dispatcher, { limit }).')
  }
  const options = isApart ? (rest === undefined ? {} : rest) : first
  checkKeys('createTracer', options, isApart ? KEYS : ['dispatcher', ...KEYS])
  const { dispatcher = isApart ? first : defaultDispatcher } = options
  const { limit = 100, values = false, mask = [], maxDepth = 50, snapshot = {} } = options
  checkKeys('snapshot', snapshot, ['depth', 'width', 'size'])
  const { depth = 8, width = 100, size = 2000 } = snapshot

  if (!(dispatcher instanceof EventDispatcher)) {
    refuse('Option "dispatcher" of createTracer must be an EventDispatcher.')
  }
  checkCount('limit', limit)
  if (maxDepth !== Infinity) checkCount('maxDepth', maxDepth)
  checkCount('snapshot.depth', depth, 100)
  checkCount('snapshot.width', width)
  checkCount('snapshot.size', size)
  if (typeof values !== 'boolean') refuse('Option "values" of createTracer must be true or false.')
  if (!Array.isArray(mask) || !mask.every(isWord)) {
    refuse(`Option "mask" of createTracer must be an array of words, such as ['iban'].`)
  }
  const bounds = { depth, width, size }
  return { dispatcher, limit, values, maxDepth, bounds, isSecret: createSecrets(mask) }
}

const isWord = (word: unknown): boolean => typeof word === 'string' && /[\p{L}\p{N}]/u.test(word)

function checkCount(name: string, value: number, max = Infinity): void {
  if (Number.isInteger(value) && value >= 1 && value <= max) return
  const range = max === Infinity ? 'of at least 1' : `from 1 to ${max}`
  refuse(`Option "${name}" of createTracer must be a whole number ${range}.`)
}
