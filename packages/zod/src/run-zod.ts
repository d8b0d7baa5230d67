// zod's own `~standard.validate` tries a schema synchronously, and on meeting a promise drops it and
// starts again. An async refinement would run twice, and its rejection would end the process. So zod
// schemas are run by other means, none of which imports zod: the application may not have it.
import type { StandardResult, StandardSchema } from './standard-schema.ts'

/** Returns a promise if the schema is asynchronous. It may do so for any schema if `isAsync`. */
export type Run = (value: unknown, isAsync: boolean) => StandardResult | Promise<StandardResult>

interface Zod4 extends StandardSchema {
  _zod: {
    def: unknown
    constr: new (def: unknown) => Zod4
    run(payload: Payload, context: { async?: true }): Payload | Promise<Payload>
  }
}

/** Its issues are raw: they have no message yet. */
interface Payload {
  value: unknown
  issues: unknown[]
}

interface Zod3 {
  safeParse(value: unknown): Zod3Result
  safeParseAsync(value: unknown): Promise<Zod3Result>
}

interface Zod3Result {
  data?: unknown
  error?: StandardResult
}

/** How to run a schema once, if it is zod's. */
export function runnerOfZod(schema: StandardSchema): Run | undefined {
  if (schema['~standard'].vendor !== 'zod') return undefined
  if ('_zod' in schema) return runnerOfZod4(schema as Zod4)
  return 'safeParseAsync' in schema ? runnerOfZod3(schema as unknown as Zod3) : undefined
}

/** Whether zod has thrown this on meeting a promise that it was not allowed to wait for. */
export const isZodAsyncError = (error: unknown): boolean =>
  error instanceof Error && /encountered .*during synchronous parse/i.test(error.message)

function runnerOfZod4(schema: Zod4): Run {
  // A twin that hands back the payload it is given, so that zod words the issues in its own locale.
  const twin = new schema._zod.constr(schema._zod.def)
  twin._zod.run = ({ value }) => value as Payload
  const finish = (payload: Payload): ReturnType<Run> =>
    payload.issues.length > 0 ? twin['~standard'].validate(payload) : { value: payload.value }

  return (value, isAsync) => {
    const payload = schema._zod.run({ value, issues: [] }, isAsync ? { async: true } : {})
    return payload instanceof Promise ? payload.then(finish) : finish(payload)
  }
}

function runnerOfZod3(schema: Zod3): Run {
  const finish = ({ data, error }: Zod3Result): StandardResult => ({
    value: data,
    issues: error?.issues,
  })
  return (value, isAsync) =>
    isAsync ? schema.safeParseAsync(value).then(finish) : finish(schema.safeParse(value))
}
