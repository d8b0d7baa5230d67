/**
 * Recording, awaiting and resetting in tests, under any test runner.
 *
 * @module
 */

export { checkpoint } from './checkpoint.ts'
export { record, type Recording } from './record.ts'
export type { RecordedCall } from './recorded-call.ts'
export { waitFor, type WaitOptions } from './wait-for.ts'
