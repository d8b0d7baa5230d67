// Writes the loops out for one list of listeners. Each listener then has a call site of its own,
// which V8 can inline, and where it can, it allocates neither the event nor the arguments.
// The source holds only fixed text and numbers, never a user's name.
import { isAsyncFunction, type AnyFunction } from '@hookline/internal'
import type { ListenerEntry } from '../registry/listener-entry.ts'
import type { CallPlan } from './call-plan.ts'

/** The compiled function serves targets whose `key` holds `attachment`; `lookUp` serves the others. */
export interface CallSite {
  key: symbol | undefined
  attachment: object | undefined
  /** Calls with this many arguments are the fastest. */
  arity: number
  /** Takes a call's `this` and arguments, and gives the function to call with them. */
  lookUp: (this: unknown, ...args: unknown[]) => AnyFunction
}

/** The values that the source refers to, by name. */
export type Scope = Record<string, unknown>

/** What the source of a listener depends on. */
interface Setting {
  readonly scope: Scope
  readonly isAsync: boolean
  /** Whether it runs inside an async `next()`, whose event is replaced if it is given up. */
  readonly isAttempt?: boolean
}

const join = (separator: string, parts: unknown[]): string => parts.filter(Boolean).join(separator)

const list = (length: number, item: (index: number) => string): string =>
  Array.from({ length }, (_, index) => item(index)).join(', ')

const itemsOfArgs = (arity: number): string => list(arity, (index) => `args[${index}]`)

const isPromise = (value: string): string =>
  `typeof ${value} === 'object' && ${value} && 'then' in ${value} && isNativePromise(${value})`

export function writeEvent(
  entries: readonly ListenerEntry[],
  isAsync: boolean,
  scope: Scope,
): string {
  return `return ${isAsync ? 'async ' : ''}function compiledEvent(event) {
  let returned${entries.map((entry, index) => writeListener(entry, `on${index}`, { scope, isAsync })).join('')}
  return event
}`
}

export function writeCall(plan: CallPlan, site: CallSite, scope: Scope): string {
  const { around } = plan.listeners
  const { arity } = site
  const isAsync = plan.point.isAsync && !plan.isIdle
  const parameters = list(arity, (index) => `arg${index}`)

  const head = `return ${isAsync ? 'async ' : ''}function compiledCall(${parameters}) {
  if (listeners.stale${site.key ? ' || this?.[key] !== attachment' : ''})
    return ${isAsync ? 'await ' : ''}lookUp.apply(this, arguments).apply(this, arguments)`
  if (plan.isIdle) {
    return `${head}
  return arguments.length === ${arity} ? bodyOn(this, ${parameters}) : body.apply(this, arguments)
}`
  }

  // `event` is a `var`, since `next` would spend bytecode on checking that a `const` is set.
  const start = `${head}
  const args = arguments.length === ${arity} ? [${parameters}] : listOf.apply(null, arguments)
  var event = new CallEvent(plan, this, args)`
  if (!around[0]) return `${start}${writePhases(plan, arity, { scope, isAsync })}\n}`

  // The outermost turn is part of the call, which saves the listener's stack a frame.
  const turns = around.map((_, depth) => {
    const opening = depth ? `function turn${depth}(event) {` : start
    return `${opening}${writeTurn(around, depth, arity, scope)}\n}`
  })
  return [writeInside(plan, site, scope), ...turns.reverse()].join('\n')
}

/** What the innermost `next()` runs. */
export function writeInside(plan: CallPlan, { arity }: CallSite, scope: Scope): string {
  const { isAsync } = plan.point
  return `${isAsync ? 'async ' : ''}function inside(event) {
  const { args${isAsync ? ', attempt' : ''} } = event${writePhases(plan, arity, { scope, isAsync, isAttempt: isAsync })}
}`
}

/** The twin of the loops in call-loop.ts. */
function writePhases({ listeners, point }: CallPlan, arity: number, setting: Setting): string {
  const { isAsync, isAttempt } = setting
  const resume = isAttempt ? '\n    event = attempt.event' : ''
  const goOn = isAttempt ? '\n    attempt.throwIfGivenUp()' : ''
  const phase = (name: 'before' | 'after' | 'error', wrap: (source: string) => string): string =>
    listeners[name].map((it, index) => wrap(writeListener(it, name + index, setting))).join('')

  return `
  let returned
  try {${phase('before', (it) => it + goOn)}${point.cancelled ? '\n    if (event.cancel()) return' : ''}
    returned = event.hasResult
      ? event.result
      : event.handler === body && event.args === args && args.length === ${arity}
        ? bodyOn(${join(', ', [listeners.around[0] ? 'event.target' : 'this', itemsOfArgs(arity)])})
        : callBody(event)${isAsync ? "\n    if (typeof returned?.then === 'function') returned = await returned" : ''}${resume}
    event.result = returned${isAsync ? '' : `\n    if (${isPromise('returned')}) return finishLater(event, returned)`}
    event.enter('after')${phase('after', (it) => it)}
  } catch (error) {${resume}
    event.fail(error)${phase('error', (it) => `\n    try {${it}\n    } catch (error) {${resume}\n      event.error = error\n    }`)}
    ${listeners.error[0] ? 'if (!event.hasResult) throw event.error' : 'throw error'}
  }
  return event.result`
}

/**
 * One around listener of a synchronous call. All that is not plain goes to an `AroundTurn`.
 *
 * The turn allocates nothing only if V8 inlines the listener, `next` and all inside it, which it
 * does up to 920 bytes of bytecode. `var` and `handOver` leave more of those to the user's code.
 */
function writeTurn(
  around: readonly ListenerEntry[],
  depth: number,
  arity: number,
  scope: Scope,
): string {
  const entry = around[depth]!
  const id = `around${depth}`
  Object.assign(scope, { [id]: entry.fn, [`${id}Entry`]: entry })
  const inner = around[depth + 1] ? `turn${depth + 1}` : 'inside'
  // With `Array.isArray`, or a spread in place of `listOf`, V8 would allocate the event and more.
  // The rougher test is fooled only by an object that poses as an array.
  const mayBeNoList = 'args?.constructor !== Array'
  const copyOfArgs = `args.length === ${arity} ? [${itemsOfArgs(arity)}] : listOf(...args)`
  // V8 would allocate the event and its arguments if this stood in a `finally`.
  const leave = `event.args = args, event.enter('around')`
  return `${depth ? `\n  if (event.currentAttempt) return runAround(event, ${depth})` : ''}
  event.enter('around')
  const listener = ${entry.isBare ? id : `listenerToRun(${id}Entry, event)\n  if (!listener) return event.enter('before'), ${inner}(event)`}
  var turn, result, isEntered = false, isOver = false
  var handOver = () => (turn ??= new AroundTurn(${id}Entry, event, ${inner}, { isEntered, isOver, result }))
  const next = () => {
    const { args } = event
    if (isEntered || isOver || event.currentAttempt || ${mayBeNoList}) return handOver().next()
    isEntered = true
    event.restart()
    try {
      event.args = ${copyOfArgs}
      event.result = result = ${inner}(event)
    } catch (error) {
      event.fail(error)
      ${leave}
      throw error
    }
    ${leave}
    return result
  }
  try {
    const returned = listener(event, next)
    const answer = event.result
    if (!isEntered || turn || (returned !== undefined && returned !== answer) || ${isPromise('answer')})
      return handOver().end(returned)
    isOver = true
    return answer
  } catch (error) {
    handOver().giveUp(error)
    throw error
  }`
}

/** The source for one listener. Its values go into the scope, under names such as `before0`. */
function writeListener(
  entry: ListenerEntry,
  id: string,
  { scope, isAsync, isAttempt }: Setting,
): string {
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
  const direct = member ? `receiver[${id}Key]` : id
  const callee = isPlain ? direct : `listenerToRun(${id}Entry, event)?.`
  const doubts = join(' || ', [
    !isAwaited && 'returned?.then',
    guard && 'returned !== undefined && returned !== true',
    isAsync && 'event.result?.then',
  ])
  const running = isAttempt ? 'attempt' : '{ event }'
  const lines = join('\n      ', [
    isPlain && member && `const receiver = ${id}(event)`,
    isPlain && member && `if (typeof receiver?.[${id}Key] !== 'function') unresolved(${id}Entry)`,
    `returned = ${isAwaited ? 'await ' : ''}${callee}(event)`,
    isAttempt && isAwaited && 'event = attempt.event',
    isAsync
      ? `if ((${doubts}) && (returned = awaitReturn(${id}Entry, ${running}, returned))) resumed(await returned)`
      : `if (${doubts}) checkReturn(${id}Entry, event, returned)`,
    isAttempt && 'event = attempt.event',
  ])
  return `\n    ${conditions && `if (${conditions}) `}{\n      ${lines}\n    }`
}
