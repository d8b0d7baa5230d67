import {
  EventDispatcher,
  callerOf,
  combine,
  type EventOf,
  type HookEvent,
  type ListenerOptions,
  type Remover,
} from '@hookline/core'
import { refuse, splitEvent } from '@hookline/internal'
import { argumentValidator, resultValidator } from './listeners.ts'
import { isSchema } from './standard-schema.ts'
import type { CheckedPoint, PointName, SchemasOf, StandardSchemas } from './types.ts'

/**
 * Listener options for the listeners that {@link validate} adds. `name` defaults to `validate`,
 * and `priority` to 1000 for the arguments and -1000 for the result.
 */
export type ValidateOptions<Event = HookEvent> = Omit<
  ListenerOptions<Event>,
  'guard' | 'background' | 'once'
>

/**
 * Checks the arguments and the result of a hook point with Standard Schemas. It adds ordinary guard
 * listeners: for the arguments at priority 1000, for the result at -1000. Parsed values replace
 * the originals, and a failure throws a {@link ValidationError}.
 *
 * @param name - The hook point without a phase, such as `users.create`, or a pattern.
 * @returns A function that removes the listeners.
 *
 * @example
 * ```ts
 * const NewUser = z.object({ email: z.email() })
 * validate(dispatcher, 'users.create', { args: [NewUser], result: User })
 * ```
 */
export function validate<const Name extends PointName>(
  dispatcher: EventDispatcher,
  name: CheckedPoint<Name>,
  schemas: NoInfer<SchemasOf<Name>>,
  options?: NoInfer<ValidateOptions<EventOf<`${'before' | 'after'}:${Name}`>>>,
): Remover
export function validate(
  dispatcher: EventDispatcher,
  name: string,
  schemas: StandardSchemas,
  options: ValidateOptions<never> = {},
): Remover {
  checkPoint(dispatcher, name)
  checkSchemas(name, schemas)
  checkOptions(name, options)

  const shared = {
    ...(options as ValidateOptions),
    name: options.name ?? 'validate',
    source: options.source ?? callerOf(validate),
    guard: true,
  }
  const removers: Remover[] = []
  if (schemas.args) {
    const listenerOptions = { ...shared, priority: options.priority ?? 1000 }
    removers.push(dispatcher.on(`before:${name}`, argumentValidator(schemas.args), listenerOptions))
  }
  if (schemas.result) {
    const listenerOptions = { ...shared, priority: options.priority ?? -1000 }
    removers.push(dispatcher.on(`after:${name}`, resultValidator(schemas.result), listenerOptions))
  }
  return combine(...removers)
}

function checkPoint(dispatcher: unknown, name: unknown): void {
  if (!(dispatcher instanceof EventDispatcher)) {
    refuse("validate() takes the dispatcher first: validate(dispatcher, 'users.create', schemas).")
  }
  if (typeof name !== 'string' || !/.\..|\*/.test(name)) {
    refuse("validate() needs the name of a hook point, such as 'users.create'.")
  }
  const [phase, point] = splitEvent(name)
  if (phase) refuse(`validate() takes a name without a phase. Write '${point}'.`)
}

function checkSchemas(name: string, schemas: StandardSchemas): void {
  const cure = 'Pass { args: [schema, ...], result: schema }, or one of the two.'
  const { args, result, ...rest } = schemas ?? {}
  if (args !== undefined && !Array.isArray(args)) {
    refuse(`The \`args\` for ${name} are no array. ${cure}`)
  }
  const given = [...(args ?? []), result].filter((schema) => schema !== undefined)
  if (given.length === 0) refuse(`validate() got no schema for ${name}. ${cure}`)

  const [unknownKey] = Object.keys(rest)
  if (unknownKey) refuse(`The schemas for ${name} have the unknown key '${unknownKey}'. ${cure}`)
  if (!given.every(isSchema)) {
    refuse(
      `A schema for ${name} is no Standard Schema. Build it with zod 3.24 or later, Valibot or ArkType.`,
    )
  }
}

function checkOptions(name: string, options: ListenerOptions<never>): void {
  if (options.background || options.once || options.guard === false) {
    refuse(
      `Validation of ${name} must be able to refuse every call. ` +
        'Leave out the options `background`, `once` and `guard`.',
    )
  }
}
