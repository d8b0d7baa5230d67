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
 * Each `await` is over a kilobyte of machine code. With many of them in many methods, the code no
 * longer fits the processor's cache, and the one loop that all methods share is faster. So of those
 * with more than a few, only the first to become hot are compiled.
 */
const FEW_AWAITS = 6
const MAX_LONG_NAMES = 5
const longNames = new Set<string>()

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
  if (!wouldPay(`${point.service}.${point.method}`, entries)) return
  const values = { ...site, plan, listeners, body }
  if (point.isAsync && listeners.around[0]) {
    // An async turn needs its objects either way, and code that all methods share stays in the cache.
    const inside = compile(values, (scope) => `return ${writeInside(plan, site, scope)}`)
    plan.inside = inside ?? plan.inside
  } else {
    plan.compiled = compile(values, (scope) => writeCall(plan, site, scope))
  }
}

export function compileEvent(
  entries: readonly ListenerEntry[],
  isAsync: boolean,
): AnyFunction | undefined {
  // The events of a pattern share their code, so they count under the names that were listened to.
  const names = new Set(entries.map(({ event }) => event))
  if (!wouldPay([...names].join(), entries)) return undefined
  return compile({}, (scope) => writeEvent(entries, isAsync, scope))
}

function wouldPay(name: string, entries: readonly ListenerEntry[]): boolean {
  if (entries.length > MAX_LISTENERS) return false
  const awaited = entries.filter(({ fn, options }) => isAsyncFunction(fn) && !options.background)
  if (awaited.length <= FEW_AWAITS) return true
  if (longNames.size < MAX_LONG_NAMES) longNames.add(name)
  return longNames.has(name)
}

/** Gives nothing where generating code is forbidden. */
function compile(values: Scope, write: (scope: Scope) => string): AnyFunction | undefined {
  if (isForbidden) return undefined
  const scope = { ...runtime, ...values }
  const source = write(scope)
  try {
    // V8 would share what it learns among functions with equal source, hence the number.
    const text = `'use strict'\n${source}\n//# sourceURL=hookline:plan-${++serial}`
    const factory = new Function(...Object.keys(scope), text) as AnyFunction
    return factory(...Object.values(scope)) as AnyFunction
  } catch (error) {
    if (error instanceof SyntaxError) throw error
    // A stack that was nearly full says nothing of the next plan.
    isForbidden = !(error instanceof RangeError)
    return undefined
  }
}
