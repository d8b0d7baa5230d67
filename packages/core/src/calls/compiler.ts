// Writes the loop of call-loop.ts out for one plan. Each listener then has a call site of its own,
// which V8 can inline. The source holds only fixed text and numbers, never a user's name.
import { isAsyncFunction, isNativePromise, type AnyFunction } from '@hookline/internal'
import type { ListenerEntry } from '../registry/listener-entry.ts'
import { CallEvent } from './call-event.ts'
import { callBody, finishLater } from './call-loop.ts'
import type { CallPlan } from './call-plan.ts'
import { listenerToRun, unresolved } from './listener-to-run.ts'
import { awaitReturn, checkReturn } from './returned-value.ts'

/** The compiled function serves targets whose `key` holds `attachment`; `lookUp` serves the others. */
export interface CallSite {
  key: symbol | undefined
  attachment: object | undefined
  /** Calls with this many arguments are the fastest. */
  arity: number
  lookUp: (target: unknown, arity: number) => AnyFunction
}

type Scope = Record<string, unknown>

const MAX_ARITY = 16
const listOf = (...items: unknown[]): unknown[] => items
const runtime = {
  CallEvent,
  listenerToRun,
  unresolved,
  awaitReturn,
  checkReturn,
  callBody,
  finishLater,
  listOf,
}
let serial = 0
let isForbidden = false

/** Compiles a plan that has no around listener. Gives nothing where generating code is forbidden. */
export function compile(plan: CallPlan, site: CallSite): AnyFunction | undefined {
  if (isForbidden) return undefined
  const { listeners, body } = plan
  const scope = { ...runtime, ...site, isNativePromise, plan, listeners, body }
  const source = write(plan, site, scope)
  try {
    // V8 would share what it learns among functions with equal source, hence the number.
    const text = `'use strict'\nreturn ${source}\n//# sourceURL=hookline:plan-${++serial}`
    const factory = new Function(...Object.keys(scope), text) as AnyFunction
    return factory(...Object.values(scope)) as AnyFunction
  } catch (error) {
    if (error instanceof SyntaxError) throw error
    // A stack that was nearly full says nothing of the next plan.
    isForbidden = !(error instanceof RangeError)
    return undefined
  }
}

/** Where V8 can inline the listeners, it allocates neither the event nor the array. */
function write({ listeners, point, isIdle }: CallPlan, site: CallSite, scope: Scope): string {
  const isAsync = point.isAsync && !isIdle
  const arity = Math.min(site.arity, MAX_ARITY)
  const list = (item: (index: number) => string): string =>
    Array.from({ length: arity }, (_, index) => item(index)).join(', ')
  const parameters = list((index) => `arg${index}`)
  const phase = (name: 'before' | 'after' | 'error', wrap = (step: string) => step): string =>
    listeners[name].map((it, index) => wrap(step(it, name + index, isAsync, scope))).join('')

  const head = `${isAsync ? 'async ' : ''}function compiledCall(${parameters}) {
  if (listeners.stale${site.key ? ' || this?.[key] !== attachment' : ''})
    return ${isAsync ? 'await ' : ''}lookUp(this, arguments.length).apply(this, arguments)`

  if (isIdle)
    return `${head}
  return arguments.length === ${arity} ? body.call(this, ${parameters}) : body.apply(this, arguments)
}`
  return `${head}
  const args = arguments.length === ${arity} ? [${parameters}] : listOf.apply(null, arguments)
  const event = new CallEvent(plan, this, args)
  let returned
  try {${phase('before')}${point.cancelled ? '\n    if (event.cancel()) return' : ''}
    returned = event.hasResult
      ? event.result
      : event.handler === body && event.args === args && args.length === ${arity}
        ? body.call(this, ${list((index) => `args[${index}]`)})
        : callBody(event)
    ${
      isAsync
        ? `event.result = typeof returned?.then === 'function' ? await returned : returned`
        : `event.result = returned
    if (typeof returned === 'object' && returned && 'then' in returned && isNativePromise(returned)) return finishLater(listeners, event, returned)`
    }
    event.enter('after')${phase('after')}
  } catch (error) {
    event.fail(error)${phase('error', (step) => `\n    try {${step}\n    } catch (error) { event.error = error }`)}
    ${listeners.error[0] ? 'if (!event.hasResult) throw event.error' : 'throw error'}
  }
  return event.result
}`
}

/** The source for one listener. Its values go into `scope`, under names such as `before0`. */
function step(entry: ListenerEntry, id: string, isAsync: boolean, scope: Scope): string {
  const { fn, member, options } = entry
  const { guard, when } = options
  const isPlain = !(options.target || options.once || options.background || entry.oldMethod)
  const isAwaited = isAsync && isPlain && isAsyncFunction(fn)
  Object.assign(scope, {
    [id]: member?.resolve ?? fn,
    [`${id}Entry`]: entry,
    [`${id}Key`]: member?.key,
    [`${id}When`]: when,
  })

  const conditions = join(' && ', [
    isPlain && !guard && '!event.propagationStopped',
    isPlain && when && `${id}When(event)`,
  ])
  const callee = isPlain
    ? member
      ? `receiver[${id}Key]`
      : id
    : `listenerToRun(${id}Entry, event)?.`
  const doubts = join(' || ', [
    !isAwaited && 'returned?.then',
    guard && 'returned !== undefined && returned !== true',
    isAsync && 'event.result?.then',
  ])
  const lines = join('\n      ', [
    isPlain && member && `const receiver = ${id}(event)`,
    isPlain && member && `if (typeof receiver?.[${id}Key] !== 'function') unresolved(${id}Entry)`,
    `returned = ${isAwaited ? 'await ' : ''}${callee}(event)`,
    `if (${doubts}) ${isAsync ? `{ if (returned = awaitReturn(${id}Entry, { event }, returned)) await returned }` : `checkReturn(${id}Entry, event, returned)`}`,
  ])
  return `\n    ${conditions && `if (${conditions}) `}{\n      ${lines}\n    }`
}

const join = (separator: string, parts: unknown[]): string => parts.filter(Boolean).join(separator)
