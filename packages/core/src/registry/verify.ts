import { aBoolean, anObject, listOf } from '@hookline/internal'
import type { Problem, VerifyOptions } from '../model/problems.ts'
import { checkOptions } from './checks.ts'
import type { DispatcherState } from './dispatcher-state.ts'
import { findFaults } from './faults.ts'
import { findMissingGuards } from './required-guards.ts'
import { findWarnings } from './warnings.ts'

export function verify(state: DispatcherState, options: VerifyOptions): Problem<string>[] {
  checkOptions('verify', options, { strict: aBoolean, require: listOf(anObject) })
  return [
    ...findFaults(state),
    ...(options.require ?? []).flatMap((requirement) => findMissingGuards(state, requirement)),
    ...(options.strict ? findWarnings(state) : []),
  ]
}
