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
 * processor's cache. So plans with more than a few share their code if their source is equal. Only the
 * first such sources are compiled, and the others stay in the loop.
 */
const FEW_AWAITS = 6
const MAX_SHARED_SOURCES = 5
const sharedFactories = new Map<string, AnyFunction>()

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
  const entries = phases.flatMap((phase) => listeners[phase])
  // V8 would check `body.call` at each call.
  const values = { ...site, plan, listeners, body, bodyOn: Function.prototype.call.bind(body) }
  if (point.isAsync && listeners.around[0]) {
    // An async turn needs its objects either way, and code that all methods share stays in the cache.
    const inside = compile(entries, values, (scope) => `return ${writeInside(plan, site, scope)}`)
    plan.inside = inside ?? plan.inside
  } else {
    plan.compiled = compile(entries, values, (scope) => writeCall(plan, site, scope))
  }
}

export function compileEvent(
  entries: readonly ListenerEntry[],
  isAsync: boolean,
): AnyFunction | undefined {
  return compile(entries, {}, (scope) => writeEvent(entries, isAsync, scope))
}

/** Gives nothing where the loop is faster, or where generating code is forbidden. */
function compile(
  entries: readonly ListenerEntry[],
  values: Scope,
  write: (scope: Scope) => string,
): AnyFunction | undefined {
  if (isForbidden || entries.length > MAX_LISTENERS) return undefined
  const scope = { ...runtime, ...values }
  const source = write(scope)
  const awaited = entries.filter(({ fn, options }) => isAsyncFunction(fn) && !options.background)
  const factoryOf = awaited.length > FEW_AWAITS ? sharedFactory : newFactory
  try {
    return factoryOf(Object.keys(scope), source)?.(...Object.values(scope)) as
      AnyFunction | undefined
  } catch (error) {
    if (error instanceof SyntaxError) throw error
    // A stack that was nearly full says nothing of the next plan.
    isForbidden = !(error instanceof RangeError)
    return undefined
  }
}

function newFactory(names: string[], source: string): AnyFunction {
  // V8 would share what it learns among functions with equal source, hence the number.
  const text = `'use strict'\n${source}\n//# sourceURL=hookline:plan-${++serial}`
  return new Function(...names, text) as AnyFunction
}

function sharedFactory(names: string[], source: string): AnyFunction | undefined {
  const key = `${names.join()}\n${source}`
  if (!sharedFactories.has(key) && sharedFactories.size < MAX_SHARED_SOURCES) {
    sharedFactories.set(key, newFactory(names, source))
  }
  return sharedFactories.get(key)
}
