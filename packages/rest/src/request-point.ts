import type { EventDispatcher } from '@hookline/core'
import { TRAITS, type PointTraits } from '@hookline/internal'
import { abandonContext, adoptContext, copyContext } from './attempts.ts'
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
