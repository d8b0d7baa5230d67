import type { HookEvent } from '@hookline/core'
import { parserOf, type Parsed } from './parse.ts'
import type { StandardSchema } from './standard-schema.ts'
import { ValidationError } from './validation-error.ts'

/** Never an `async` function: it returns a promise only where the call can wait for one. */
type Validator = (event: HookEvent) => void | Promise<void>

const pointOf = (event: HookEvent): string => `${event.service}.${event.method}`

export function argumentValidator(schemas: readonly (StandardSchema | undefined)[]): Validator {
  const checks = schemas.flatMap((schema, index) =>
    schema ? [{ parser: parserOf(schema), index }] : [],
  )

  return (event) => {
    if (!event.isAsync) {
      const parsed = checks.map(({ parser, index }) => ({
        index,
        ...parser.parseSync(event.args[index], pointOf(event)),
      }))
      return replaceArguments(event, parsed)
    }
    const pending = checks.map(async ({ parser, index }) => ({
      index,
      ...(await parser.parseAsync(event.args[index])),
    }))
    return Promise.all(pending).then((parsed) => replaceArguments(event, parsed))
  }
}

export function resultValidator(schema: StandardSchema): Validator {
  const parser = parserOf(schema)
  return (event) =>
    event.isAsync
      ? parser.parseAsync(event.result).then((parsed) => replaceResult(event, parsed))
      : replaceResult(event, parser.parseSync(event.result, pointOf(event)))
}

function replaceArguments(event: HookEvent, parsed: (Parsed & { index: number })[]): void {
  const issues = parsed.flatMap(({ issues, index }) =>
    issues.map((issue) => ({ ...issue, argument: index })),
  )
  if (issues.length > 0) throw new ValidationError(pointOf(event), 'args', issues)

  const args = [...event.args]
  for (const { index, value } of parsed) {
    // An optional argument that was left out stays out.
    if (index < args.length || value !== undefined) args[index] = value
  }
  event.args = args
}

function replaceResult(event: HookEvent, { value, issues }: Parsed): void {
  if (issues.length > 0) throw new ValidationError(pointOf(event), 'result', issues)
  event.result = value
}
