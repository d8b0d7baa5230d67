// An around listener may give an attempt up, or run several. Each then has a context of its own.
import type { HookEvent } from '@hookline/core'
import { Context, fork } from './context.ts'
import { assignable, plainData } from './context-copy.ts'
import { withoutResultHeaders } from './headers.ts'
import { currentContext, runWith } from './running.ts'

export function copyContext(context: Context, event: HookEvent): Context {
  divert(context)
  const copy = runWith(context, () => fork(context, event))
  const { params, query } = copy
  Context.exchangeOf(copy).isPinned = true
  // Hooks change these in place.
  return Object.assign(copy, {
    params: { ...params },
    query: { ...query, filter: { ...query.filter } },
  })
}

/** What the attempt has said about its result must not describe the one that takes its place. */
export function abandonContext(context: Context, copy: Context): void {
  const exchange = Context.exchangeOf(context)
  const held = exchange.responseHeaders
  // A handler in mid-await may hold the object itself, so that goes with the attempt.
  Context.exchangeOf(copy).responseHeaders = held
  exchange.responseHeaders = withoutResultHeaders(held)
  exchange.draft = undefined
  runWith(context, () => {
    // An error hook of the attempt must find the lock that its before hook has noted.
    copy.state = context.state
    context.status = context.method === 'create' ? 201 : 200
  })
}

export function adoptContext(context: Context, copy: Context): void {
  const values = runWith(copy, () => dataOf(copy))
  runWith(context, () => Object.assign(context, values))
  Context.exchangeOf(context).responseHeaders = Context.exchangeOf(copy).responseHeaders
}

const dataOf = (context: Context): object =>
  Object.fromEntries(plainData.map((key) => [key, Reflect.get(context, key)]))

/**
 * A handler in mid-await, or a container's scope, still holds a context that has been copied. From
 * now on it stands for the context of whichever attempt uses it, as the async context tells.
 */
function divert(context: Context): void {
  if (Object.hasOwn(context, 'responseHeaders')) return
  const data = dataOf(context)
  const { request } = Context.exchangeOf(context)

  function otherAttempt(): Context | undefined {
    const current = currentContext()
    if (current === context || !(current instanceof Context)) return undefined
    return Context.exchangeOf(current).request === request ? current : undefined
  }

  for (const key of [...assignable, 'responseHeaders']) {
    const isData = key in data
    const [home, receiver] = isData ? [data, data] : [Context.prototype, context]
    Object.defineProperty(context, key, {
      enumerable: isData,
      get(): unknown {
        const other = otherAttempt()
        return other ? Reflect.get(other, key) : Reflect.get(home, key, receiver)
      },
      set(value) {
        const other = otherAttempt()
        if (other) Reflect.set(other, key, value)
        else Reflect.set(home, key, value, receiver)
      },
    })
  }
}
