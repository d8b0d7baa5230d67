import {
  aBoolean,
  aFunction,
  anObject,
  aString,
  check,
  checkOptions,
  refuse,
  type Rule,
} from './input.ts'
import { phaseOf } from './names.ts'
import { isPattern } from './pattern.ts'
import { isAsyncFunction } from './promises.ts'
import type { Registration } from './registration.ts'
import type { AnyEvent, AnyFunction } from './types.ts'

/** How a listener is ordered, selected and run. */
export interface ListenerOptions<Event = AnyEvent> {
  /** Higher runs first. Default: 0. */
  priority?: number
  /** Its name in listings, errors, `runBefore` and `runAfter`. Default: the function's name. */
  name?: string
  /** Runs it a single time. */
  once?: boolean
  /** Removes it on abort. */
  signal?: AbortSignal
  /** Runs it only for the events that pass. */
  when?: (event: Event) => boolean
  /** Runs it only for calls on this instance. */
  target?: object
  /** Names of listeners that it must precede, whatever their priority. */
  runBefore?: string | readonly string[]
  /** Names of listeners that it must follow, whatever their priority. */
  runAfter?: string | readonly string[]
  /** No stop skips it, and returning `false` fails the call. */
  guard?: boolean
  /** It is not awaited, gets a copy of the event, and fails to the dispatcher's `onError`. */
  background?: boolean
  /** Where listings say it was registered. Default: the calling line. See `callerOf`. */
  source?: string
  /** Facts that listings show beside it. */
  labels?: Readonly<Record<string, string | number | boolean>>
}

/** A listener as listings show it. */
export interface ListenerInfo {
  /** Unique within its dispatcher, and rising with registration. */
  id: number
  /** The name or pattern that it was registered for. */
  event: string
  /** Its `name` option, `Class.method`, or the function's name. */
  name: string
  /** Higher runs first. */
  priority: number
  /** Where it was registered, as `file:line:column`. */
  source: string
  /** The function itself. */
  listener: AnyFunction
  /** Whether it runs a single time. */
  once: boolean
  /** Whether no stop skips it. */
  guard: boolean
  /** Whether the call goes on without it. */
  background: boolean
  /** Whether it has a `when`. */
  conditional: boolean
  /** The one instance that it is for, if any. */
  target: object | undefined
  /** Names of listeners that it precedes. */
  runBefore: string[]
  /** Names of listeners that it follows. */
  runAfter: string[]
  /** Its `labels` option. */
  labels: Record<string, string | number | boolean>
}

/** What to call: a function, or a method of an object that is looked up when it is needed. */
export interface Callee {
  readonly fn: AnyFunction
  readonly member?: { readonly key: PropertyKey; readonly resolve: (event: AnyEvent) => unknown }
}

/** One listener under one name: a row of the listener table. */
export interface Entry extends Callee {
  readonly id: number
  readonly event: string
  readonly name: string
  readonly source: string
  readonly options: Readonly<ListenerOptions>
  readonly registration: Registration
}

const someNames: Rule = ['a name or an array of names', (value) => [value].flat().every(aString[1])]

const rules: Record<keyof ListenerOptions, Rule> = {
  priority: ['a number', (value) => typeof value === 'number' && !Number.isNaN(value)],
  name: aString,
  once: aBoolean,
  signal: [
    'an AbortSignal',
    (value) => aFunction[1]((value as AbortSignal | null)?.addEventListener),
  ],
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
export function snapshot(options: ListenerOptions): ListenerOptions {
  const copy = { ...options }
  if (copy.runBefore) copy.runBefore = namesIn(copy.runBefore)
  if (copy.runAfter) copy.runAfter = namesIn(copy.runAfter)
  if (copy.labels) copy.labels = { ...copy.labels }
  return copy
}

export const namesIn = (option: string | readonly string[] = []): string[] => [option].flat()

export function describeListener({ id, event, name, source, fn, options }: Entry): ListenerInfo {
  return {
    id,
    event,
    name,
    priority: options.priority ?? 0,
    source,
    listener: fn,
    once: !!options.once,
    guard: !!options.guard,
    background: !!options.background,
    conditional: !!options.when,
    target: options.target,
    runBefore: namesIn(options.runBefore),
    runAfter: namesIn(options.runAfter),
    labels: { ...options.labels },
  }
}

/** How messages name a listener. */
export const mention = (entry: Entry, event = entry.event): string =>
  `Listener "${entry.name}" (${entry.source}) on "${event}"`
