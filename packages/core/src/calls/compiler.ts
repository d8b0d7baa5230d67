// Turns the source that generator.ts writes into functions.
import { isAsyncFunction, isNativePromise, phases, type AnyFunction } from '@hookline/internal'
import type { ListenerEntry } from '../registry/listener-entry.ts'
import { AroundTurn } from './around-turn.ts'
import { runAround } from './around.ts'
import { CallEvent } from './call-event.ts'
import { callBody, finishLater } from './call-loop.ts'
import type { CallPlan } from './call-plan.ts'
import { writeCall, writeEvent, type CallSite, type Scope } from './generator.ts'
import { listenerToRun, unresolved } from './listener-to-run.ts'
import { awaitReturn, checkReturn } from './returned-value.ts'

/** V8 does not optimise a function much longer than this many listeners make it. */
const MAX_LISTENERS = 250

/**
 * Each `await` is over a kilobyte of machine code. With many of them in many methods, the code no
 * longer fits the processor's cache, and the one loop that all methods share is faster. So the plans
 * with more than a few share an allowance, which goes to those that become hot first.
 */
const FEW_AWAITS = 6
let spareAwaits = 50

const runtime = {
  AroundTurn,
  awaitReturn,
  callBody,
  CallEvent,
  checkReturn,
  finishLater,
  isNativePromise,
  listenerToRun,
  listOf: (...items: unknown[]): unknown[] => items,
  runAround,
  unresolved,
}
let serial = 0
let isForbidden = false

export function compileCall(plan: CallPlan, site: CallSite): AnyFunction | undefined {
  const { listeners, body } = plan
  const entries = phases.flatMap((phase) => listeners[phase])
  return compile(entries, { ...site, plan, listeners, body }, (scope) =>
    writeCall(plan, site, scope),
  )
}

export const compileEvent = (
  entries: readonly ListenerEntry[],
  isAsync: boolean,
): AnyFunction | undefined => compile(entries, {}, (scope) => writeEvent(entries, isAsync, scope))

/** Gives nothing where generating code is forbidden, or would not pay. */
function compile(
  entries: readonly ListenerEntry[],
  values: Scope,
  write: (scope: Scope) => string,
): AnyFunction | undefined {
  const awaited = entries.filter(({ fn, options }) => isAsyncFunction(fn) && !options.background)
  if (isForbidden || entries.length > MAX_LISTENERS) return undefined
  if (awaited.length > FEW_AWAITS) {
    if (awaited.length > spareAwaits) return undefined
    spareAwaits -= awaited.length
  }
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
