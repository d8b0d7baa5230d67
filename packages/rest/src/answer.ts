import { isThenable } from '@hookline/internal'
import { Context } from './context.ts'
import { adopt, isCopy } from './context-copy.ts'
import type { Handler } from './types/context.ts'

/** Calls an endpoint's handler. If it returns nothing or the context, `context.result` answers. */
export function answer(context: Context, handler: Handler): unknown {
  const exchange = Context.exchangeOf(context)

  function succeed(returned: unknown): unknown {
    const isContext = returned === context || (isCopy(context, returned) && 'result' in returned)
    const result = isContext || returned === undefined ? adopt(context, returned).result : returned
    exchange.draft = undefined
    exchange.streams?.hold(result)
    return result
  }

  function fail(error: unknown): never {
    exchange.draft = undefined
    throw error
  }

  try {
    exchange.draft = {}
    const returned = handler(context)
    return isThenable(returned) ? Promise.resolve(returned).then(succeed, fail) : succeed(returned)
  } catch (error) {
    return fail(error)
  }
}
