import { EventDispatcher, dispatcher as defaultDispatcher } from '@hookline/core'
import {
  aBoolean,
  aCount,
  anInstanceOf,
  anInteger,
  anything,
  aPointPattern,
  checkOptions,
  listOf,
  refuse,
  type Rule,
} from '@hookline/internal'
import { createSecrets, type IsSecret } from './secrets.ts'
import type { Bounds } from './snapshot.ts'

/** Options of {@link createTracer}. */
export interface TracerOptions {
  /** The dispatcher to follow. Defaults to the one that `hookline` exports. */
  dispatcher?: EventDispatcher
  /** Patterns for the hook points (`users.*`) and custom events to record. Default: all. */
  only?: readonly string[]
  /** How many outermost calls to keep in each list. Default: 100. */
  limit?: number
  /** Finds what each step changes. Turn it off to leave the tracer on in production. Default: `true`. */
  changes?: boolean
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
  readonly only: readonly string[] | undefined
  readonly limit: number
  changes: boolean
  readonly values: boolean
  readonly maxDepth: number
  readonly bounds: Bounds
  readonly isSecret: IsSecret
}

const isWord = (word: unknown): boolean => typeof word === 'string' && /[\p{L}\p{N}]/u.test(word)

const rules: Record<Exclude<keyof TracerOptions, 'dispatcher'>, Rule> = {
  only: listOf(aPointPattern),
  limit: anInteger(1),
  changes: aBoolean,
  values: aBoolean,
  mask: [
    "an array of words, such as ['iban']",
    (value) => Array.isArray(value) && value.every(isWord),
  ],
  maxDepth: aCount,
  snapshot: anything,
}
const aDispatcher = anInstanceOf('an EventDispatcher', EventDispatcher)
const snapshotRules = { depth: anInteger(1, 100), width: anInteger(1), size: anInteger(1) }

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
  checkOptions('createTracer', options, isApart ? rules : { dispatcher: aDispatcher, ...rules })
  const { dispatcher = isApart ? first : defaultDispatcher } = options
  const { changes = true } = options
  const only = options.only && [...options.only]
  const { limit = 100, values = false, mask = [], maxDepth = 50, snapshot = {} } = options
  checkOptions('snapshot', snapshot, snapshotRules)
  const { depth = 8, width = 100, size = 2000 } = snapshot

  const bounds = { depth, width, size }
  return {
    dispatcher,
    only,
    limit,
    changes,
    values,
    maxDepth,
    bounds,
    isSecret: createSecrets(mask),
  }
}
