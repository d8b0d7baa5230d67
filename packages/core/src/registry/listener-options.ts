import {
  aBoolean,
  aFunction,
  anObject,
  aString,
  isAsyncFunction,
  isPattern,
  phaseOf,
  refuse,
  type Rule,
} from '@hookline/internal'
import type { ListenerOptions } from '../model/listeners.ts'
import { check, checkOptions } from './checks.ts'

const someNames: Rule = ['a name or an array of names', (value) => [value].flat().every(aString[1])]

export const aSignal: Rule = [
  'an AbortSignal',
  (value) => aFunction[1]((value as AbortSignal | null)?.addEventListener),
]

const rules: Record<keyof ListenerOptions, Rule> = {
  priority: ['a number', (value) => typeof value === 'number' && !Number.isNaN(value)],
  name: aString,
  once: aBoolean,
  signal: aSignal,
  when: ['a synchronous function', (value) => aFunction[1](value) && !isAsyncFunction(value)],
  target: anObject,
  runBefore: someNames,
  runAfter: someNames,
  guard: aBoolean,
  background: aBoolean,
  source: aString,
  labels: anObject,
}

/** Checks the names and options of a registration, and returns the distinct names. */
export function checkListener(
  name: string | readonly string[],
  options: ListenerOptions,
): string[] {
  const names = [...new Set([name].flat())]
  check('An event name', names[0], aString)
  for (const name of names) {
    check('An event name', name, aString)
    const listener = `a listener on "${name}"`
    checkOptions(listener, options, rules)
    if (options.background && (options.guard || phaseOf(name) === 'around')) {
      refuse(
        `The call must wait for a guard or an around listener: drop "background" from ${listener}.`,
      )
    }
    if (options.target && !phaseOf(name) && !isPattern(name)) {
      refuse(`A custom event has no target: use "when" for ${listener}.`)
    }
  }
  return names
}

/** A copy that the caller's later changes do not reach. */
export function copyOptions(options: ListenerOptions): ListenerOptions {
  const copy = { ...options }
  if (copy.runBefore) copy.runBefore = namesIn(copy.runBefore)
  if (copy.runAfter) copy.runAfter = namesIn(copy.runAfter)
  if (copy.labels) copy.labels = { ...copy.labels }
  return copy
}

export const namesIn = (option: string | readonly string[] = []): string[] => [option].flat()
