import type { EventDispatcher } from '@hookline/core'
import { TRAITS, type PointTraits, type RequestSummary } from '@hookline/internal'
import { abandonContext, adoptContext, copyContext } from './attempts.ts'
import { Context } from './context.ts'
import { refusalOf } from './refusal.ts'
import type { Point } from './router.ts'
import { runAttempt } from './running.ts'
import type { Handler } from './types/context.ts'

const traits: PointTraits = {
  refusalOf,
  runAttempt,
  copyTarget: copyContext,
  abandonTarget: abandonContext,
  adoptTarget: adoptContext,
  summaryOf,
}

function summaryOf(context: Context): RequestSummary {
  const { verb, endpoint } = context
  return (Context.exchangeOf(context).summary ??= endpoint
    ? { verb, path: endpoint.path }
    : { verb })
}

/** Declares a hook point whose calls are requests. */
export function requestPoint(
  dispatcher: EventDispatcher,
  name: string,
  body: Handler,
  source: string,
): Point {
  const options = { async: true, source, [TRAITS]: traits }
  return dispatcher.hook(name, body, options) as Point
}
