import type { EventDispatcher } from '@hookline/core'
import { findWiringWarnings, type WiringWarning } from './built-in/warnings.ts'
import { checkWiring } from './check-wiring.ts'
import { copyJson } from './copy-json.ts'
import { pointsOf } from './points.ts'
import type { Registry } from './registry.ts'

/** What a strict verify would say of a wiring once it is saved. Its faults are for the save to tell. */
export async function draftWarnings(
  dispatcher: EventDispatcher,
  registry: Registry,
  draft: unknown,
): Promise<WiringWarning[]> {
  let isFaulty = false
  const fault = (): void => void (isFaulty = true)
  const wired = await checkWiring(copyJson(draft, fault), registry, pointsOf(dispatcher), fault)
  return isFaulty ? [] : findWiringWarnings(wired, dispatcher)
}
