import { failure } from './error-response.ts'

/** Whether an optional query parameter is absent or a whole number from 1. */
export const isCount = (text: string | undefined): boolean => /^[1-9]\d*$/.test(text ?? '1')

export const notACount = (name: string): Response =>
  failure(400, 'INVALID_ARGUMENT', `"${name}" must be a whole number of at least 1.`)
