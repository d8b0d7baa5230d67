import { HooklineError } from '@hookline/core'
import { ignoreRejection, isThenable } from '@hookline/internal'
import { isZodAsyncError, runnerOfZod, type Run } from './run-zod.ts'
import type { StandardIssue, StandardResult, StandardSchema } from './standard-schema.ts'
import type { ValidationIssue } from './validation-error.ts'

/** A parsed value, which is only of use if there are no issues. */
export interface Parsed {
  value: unknown
  issues: ValidationIssue[]
}

export interface Parser {
  parseSync(value: unknown, point: string): Parsed
  parseAsync(value: unknown): Promise<Parsed>
}

export function parserOf(schema: StandardSchema): Parser {
  const runZod = runnerOfZod(schema)
  const run: Run = runZod ?? ((value) => schema['~standard'].validate(value))

  function finish({ value, issues }: StandardResult): Parsed {
    if (!issues) return { value, issues: [] }
    // A failure that names no issue must not pass for a success.
    const named = issues.length > 0 ? issues : [{ message: 'Invalid input', path: [] }]
    return { value, issues: runZod ? (named as ValidationIssue[]) : Array.from(named, asZodIssue) }
  }

  return {
    parseAsync: async (value) => finish(await run(value, true)),
    parseSync(value, point) {
      let result: ReturnType<Run>
      try {
        result = run(value, false)
      } catch (cause) {
        throw runZod && isZodAsyncError(cause) ? asyncSchemaError(point, { cause }) : cause
      }
      if (!isThenable(result)) return finish(result)
      ignoreRejection(result)
      throw asyncSchemaError(point)
    },
  }
}

/** Leaves out the library's other fields, which hold the refused input and would put it in logs. */
function asZodIssue({ message, path = [] }: StandardIssue): ValidationIssue {
  const keys = Array.from(path, (step) => (typeof step === 'object' ? step.key : step))
  return { code: 'custom', message, path: keys }
}

function asyncSchemaError(point: string, options?: ErrorOptions): HooklineError {
  return new HooklineError(
    'ASYNC_SCHEMA',
    `A schema for ${point} is asynchronous, but the method is not. Make the method async, ` +
      'name it in the `async` option of @Hookable, or take the async step out of the schema.',
    options,
  )
}
