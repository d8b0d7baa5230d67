import { aBoolean } from '@hookline/internal'
import type { Problem, VerifyOptions } from '../model/problems.ts'
import { checkOptions } from './checks.ts'
import type { DispatcherState } from './dispatcher-state.ts'
import { findFaults } from './faults.ts'
import { findWarnings } from './warnings.ts'

export function verify(state: DispatcherState, options: VerifyOptions): Problem<string>[] {
  checkOptions('verify', options, { strict: aBoolean })
  return [...findFaults(state), ...(options.strict ? findWarnings(state) : [])]
}
