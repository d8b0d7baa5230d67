// Turns the source that generator.ts writes into functions.
import { isAsyncFunction, isNativePromise, phases, type AnyFunction } from '@hookline/internal'
import type { ListenerEntry } from '../registry/listener-entry.ts'
import { AroundTurn, listOf } from './around-turn.ts'
import { runAround } from './around.ts'
import { CallEvent } from './call-event.ts'
import { callBody, finishLater } from './call-loop.ts'
import type { CallPlan } from './call-plan.ts'
import { writeCall, writeEvent, writeInside, type CallSite, type Scope } from './generator.ts'
import { listenerToRun, unresolved } from './listener-to-run.ts'
import { awaitReturn, checkReturn } from './returned-value.ts'

/** V8 does not optimise a function much longer than this many listeners make it. */
const MAX_LISTENERS = 250

/**
 * Each `await` is over a kilobyte of machine code, and many of them in many methods would not fit the
 * processor's cache. So only five names of hook points or events get code for over six async listeners.
 * Any other name shares the latest code of one of those if its source is equal, or else stays in the loop.
 */
const FEW_AWAITS = 6
const MAX_LONG_NAMES = 5
const longCode = new Map<string, { text: string; factory: AnyFunction }>()

// A sandbox may have replaced the global `Function`, so `call` comes from a real function.
const { call } = compileCall

const runtime = {
  AroundTurn,
  awaitReturn,
  callBody,
  CallEvent,
  checkReturn,
  finishLater,
  isNativePromise,
  listenerToRun,
  listOf,
  // This does nothing, and follows an `await` that seldom runs. V8 drops the code after a call that has
  // never run, so the resumed path does not rejoin the usual one. If it did, the body would not be inlined.
  resumed: (): void => {},
  runAround,
  unresolved,
}
let serial = 0
let isForbidden = false

/** Gives the plan code of its own in place of the loop, where that would pay. */
export function compileCall(plan: CallPlan, site: CallSite): void {
  const { listeners, body, point } = plan
  const name = `${point.service}.${point.method}`
  const entries = phases.flatMap((phase) => listeners[phase])
  // `bodyOn(target)` is `body.call(target)`, without V8 checking each time what `body.call` is.
  const values = { ...site, plan, listeners, body, bodyOn: call.bind(body) }
  if (point.isAsync && listeners.around[0]) {
    // An async turn needs its objects either way, and code that all methods share stays in the cache.
    const write = (scope: Scope): string => `return ${writeInside(plan, site, scope)}`
    plan.inside = compile(name, entries, values, write) ?? plan.inside
  } else {
    plan.compiled = compile(name, entries, values, (scope) => writeCall(plan, site, scope))
  }
}

export function compileEvent(
  entries: readonly ListenerEntry[],
  isAsync: boolean,
): AnyFunction | undefined {
  // The events of a pattern share their code, so the list of names listened to counts as one name.
  const name = [...new Set(entries.map(({ event }) => event))].join()
  return compile(name, entries, {}, (scope) => writeEvent(entries, isAsync, scope))
}

/** Gives nothing where the loop is faster, or where generating code is forbidden. */
function compile(
  name: string,
  entries: readonly ListenerEntry[],
  values: Scope,
  write: (scope: Scope) => string,
): AnyFunction | undefined {
  if (isForbidden || entries.length > MAX_LISTENERS) return undefined
  const scope = { ...runtime, ...values }
  const source = write(scope)
  const parameters = Object.keys(scope)
  const awaited = entries.filter(({ fn, options }) => isAsyncFunction(fn) && !options.background)
  try {
    const isLong = awaited.length > FEW_AWAITS
    const factory = isLong ? longFactory(name, parameters, source) : newFactory(parameters, source)
    return factory?.(...Object.values(scope)) as AnyFunction | undefined
  } catch (error) {
    if (error instanceof SyntaxError) throw error
    // A stack that was nearly full says nothing of the next plan.
    isForbidden = !(error instanceof RangeError)
    return undefined
  }
}

function newFactory(parameters: string[], source: string): AnyFunction {
  // V8 would share what it learns among functions with equal source, hence the number.
  const text = `'use strict'\n${source}\n//# sourceURL=hookline:plan-${++serial}`
  return new Function(...parameters, text) as AnyFunction
}

function longFactory(name: string, parameters: string[], source: string): AnyFunction | undefined {
  const text = [...parameters, source].join()
  const equal = [...longCode.values()].find((it) => it.text === text)
  if (equal) return equal.factory
  if (longCode.size === MAX_LONG_NAMES && !longCode.has(name)) return undefined
  const factory = newFactory(parameters, source)
  longCode.set(name, { text, factory })
  return factory
}
