import { callerOf, dispatcher as defaultDispatcher, HooklineError } from '@hookline/core'
import { checkOptions, refuse } from '@hookline/internal'
import { declareSteps } from './hook-points.ts'
import type { Serialized } from './hook-types.ts'
import type { IfUntyped, NameIn, Untyped } from './field-names.ts'
import type { Many, SerializeOptions, SerializerOptions } from './options.ts'
import { checkPage, type Paginated } from './page.ts'
import { Place } from './place.ts'
import { emitRecord } from './records.ts'
import { callRules, serializerRules } from './rules.ts'
import { mapOneOrMany, whenReady } from './sequence.ts'
import { Settings } from './settings.ts'

const MAX_VALUES = 1_000_000

type One<T> = IfUntyped<T, object, T>
type Input<T> = One<T> | Iterable<One<T>>
type AsyncInput<T> = One<T> | Many<One<T>> | PromiseLike<One<T> | Many<One<T>>>

/** A single record gives `undefined` if a listener skips it. */
type Output<Given> = Given extends Many<unknown> ? Serialized[] : Serialized | undefined

/** Turns records into data for JSON. Each method takes options that hold for that call alone. */
export interface Serializer<T = Untyped> {
  /** Serializes one record, or any iterable of them into an array. */
  serialize<Given extends Input<T>>(input: Given, options?: SerializeOptions<T>): Output<Given>
  /** The same, where records, children, values or listeners are async. Order is kept. */
  serializeAsync<Given extends AsyncInput<T>>(
    input: Given,
    options?: SerializeOptions<T>,
  ): Promise<Output<Awaited<Given>>>
  /** Gives the body of a response: `{ data }`. */
  toResponse<Given extends Input<T>>(
    input: Given,
    options?: SerializeOptions<T>,
  ): { data: Output<Given> }
  /** {@link toResponse} through {@link serializeAsync}. */
  toResponseAsync<Given extends AsyncInput<T>>(
    input: Given,
    options?: SerializeOptions<T>,
  ): Promise<{ data: Output<Awaited<Given>> }>
  /** Gives `{ data, total, limit, skip }` with `data` serialized. Throws if `page` is no page. */
  toPaginatedResponse(
    page: Paginated<Iterable<One<T>>>,
    options?: SerializeOptions<T>,
  ): Paginated<Serialized[]>
  /** {@link toPaginatedResponse} through {@link serializeAsync}. */
  toPaginatedResponseAsync(
    page: Paginated<Many<One<T>>>,
    options?: SerializeOptions<T>,
  ): Promise<Paginated<Serialized[]>>
}

/**
 * Makes a serializer whose steps are the hook points `<name>.record`, `.property`, `.field`,
 * `.image` and `.file`. Make it once, not for each request.
 *
 * @example
 * ```ts
 * const pages = createSerializer<Page>({
 *   name: 'pages',
 *   excludeFields: ['password'],
 *   kinds: { author: 'reference', cover: 'image' },
 * })
 * pages.serialize(page)
 * ```
 */
export function createSerializer<T extends object = Untyped>(
  options: SerializerOptions<T, NoInfer<NameIn<T>>>,
): Serializer<T>
export function createSerializer(options: SerializerOptions): unknown {
  checkOptions('createSerializer', options, serializerRules)
  const { name, dispatcher = defaultDispatcher, maxValues = MAX_VALUES } = options
  if (!name) refuse('createSerializer needs a "name" for its hook points, such as "pages".')
  const defaults = new Settings(options)
  const steps = declareSteps(dispatcher, name, callerOf(createSerializer))

  function walk(
    input: unknown,
    overrides: SerializeOptions | undefined,
    isAsync: boolean,
  ): unknown {
    if (overrides !== undefined) checkOptions(`a call of "${name}"`, overrides, callRules)
    const settings = overrides ? defaults.overriddenBy(overrides) : defaults
    const approach = { name: undefined, depth: 1, settings, isReference: false }
    const top = new Place({
      steps: isAsync ? steps.async : steps.sync,
      isAsync,
      maxValues: overrides?.maxValues ?? maxValues,
      visited: 0,
    })
    return whenReady(input, top, name, (it) => mapOneOrMany(it, top, name, emitRecord, approach))
  }

  function serialize(input: unknown, overrides?: SerializeOptions): unknown {
    try {
      return walk(input, overrides, false)
    } catch (error) {
      throw withCure(error, name)
    }
  }

  async function serializeAsync(input: unknown, overrides?: SerializeOptions): Promise<unknown> {
    return walk(input, overrides, true)
  }

  return {
    serialize,
    serializeAsync,
    toResponse: (input, overrides) => ({ data: serialize(input, overrides) }),
    toResponseAsync: async (input, overrides) => ({ data: await serializeAsync(input, overrides) }),
    toPaginatedResponse(input, overrides) {
      const page = checkPage(input)
      return { ...page, data: serialize(page.data, overrides) }
    },
    async toPaginatedResponseAsync(input, overrides) {
      const page = checkPage(input)
      return { ...page, data: await serializeAsync(page.data, overrides) }
    },
  } satisfies Record<keyof Serializer, typeof serialize>
}

/** The core's cure for an async listener is to make the method async, which has a name here. */
function withCure(error: unknown, name: string): unknown {
  const isAsyncListener = error instanceof HooklineError && error.code === 'ASYNC_LISTENER'
  if (!isAsyncListener || !error.message.includes(`:${name}.`)) return error
  const message = `${error.message} For a serializer, that means serializeAsync.`
  return new HooklineError(error.code, message, { cause: error })
}
