/**
 * Validation of arguments and results with zod, or any other Standard Schema.
 *
 * @module
 */

export type { Schemas } from './types.ts'
export { validate, type ValidateOptions } from './validate.ts'
export { ValidationError, type ValidationIssue } from './validation-error.ts'
