import type { CheckedName, EventOf, Services } from '@hookline/core'
import type { $ZodType } from 'zod/v4/core'
import type { StandardSchema } from './standard-schema.ts'

/** Any string, with the declared services spelt out so that editors offer them. */
export type PointName = `${keyof Services & string}.` | (string & {})

/** The core's `CheckedName`, for a name without a phase. */
export type CheckedPoint<Name extends string> =
  CheckedName<`before:${Name}`> extends `before:${infer Fitting}`
    ? Name extends Fitting
      ? Name
      : Fitting
    : Name

/**
 * The schemas for one hook point. Parsed values replace the originals, so where the service is
 * declared in `Services`, each schema's output must fit the method's own type.
 */
export interface StandardSchemas<Args extends unknown[] = unknown[], Result = unknown> {
  /** One schema for each argument, by position. `undefined` leaves that argument unchecked. */
  args?: { readonly [Index in keyof Args]?: StandardSchema<Args[Index]> | undefined }
  /** The schema of the result, which is awaited first. */
  result?: StandardSchema<Result>
}

/** zod 4 schemas for one hook point. They can be passed to `validate`, and back to zod. */
export interface Schemas<Args extends unknown[] = unknown[], Result = unknown> {
  /** One schema for each argument, by position. `undefined` leaves that argument unchecked. */
  args?: { readonly [Index in keyof Args]?: $ZodType<Args[Index]> | undefined }
  /** The schema of the result, which is awaited first. */
  result?: $ZodType<Result>
}

export type SchemasOf<Name extends string> =
  EventOf<`after:${Name}`> extends { args: infer Args extends unknown[]; result: infer Result }
    ? StandardSchemas<Args, Result>
    : StandardSchemas
