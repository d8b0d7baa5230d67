import { HooklineError, type HookEvent } from '@hookline/core'
import { isAsyncFunction } from '@hookline/internal'
import { requestOf, type RequestCall } from '@hookline/rest'
import type { $ZodType } from 'zod/v4/core'
import { aPlugin, check } from './option-schemas.ts'
import { isPlain, isRecord } from './records.ts'
import type { Plugin, RequestPlugin } from './types/plugin.ts'

/**
 * Checks a plugin and returns it. It types `run` from `config` where the plugin stands alone.
 *
 * @example
 * ```ts
 * const pause = definePlugin({
 *   id: 'pause',
 *   name: 'Pause',
 *   config: z.object({ reason: z.string() }),
 *   run(event, { reason }) {
 *     throw new Error(`${event.service} is paused: ${reason}`)
 *   },
 * })
 * ```
 */
export function definePlugin<Schema extends $ZodType>(plugin: Plugin<Schema>): Plugin<Schema> {
  fieldsOf(plugin)
  return plugin
}

/** Checks a plugin, and gives its fields as a literal. */
function fieldsOf<Fields extends { id: string }>(plugin: Fields): Fields {
  const subject = typeof plugin?.id === 'string' ? `The plugin "${plugin.id}"` : 'A plugin'
  // A stray key in a literal is a misspelt one, but an instance of a class may hold its own state.
  const isInstance = isRecord(plugin) && !isPlain(plugin)
  return check(subject, plugin, isInstance ? aPlugin : aPlugin.strict()) as Fields
}

/**
 * Makes a plugin whose `run` is a request hook. It can be wired only to the requests of an API.
 *
 * @example
 * ```ts
 * const setHeader = requestPlugin({
 *   id: 'set-header',
 *   name: 'Set a header',
 *   config: z.object({ name: z.string(), value: z.string() }),
 *   run: (context, { name, value }) => context.responseHeaders.set(name, value),
 * })
 * ```
 */
export function requestPlugin<Schema extends $ZodType>(
  plugin: RequestPlugin<Schema>,
): Plugin<Schema> {
  const fields = fieldsOf(plugin)
  const { id, guard, background, phases } = fields
  if ((phases as Plugin['phases'])?.includes('around')) {
    throw new HooklineError(
      'INVALID_ARGUMENT',
      `A request hook has no "around" phase. Make "${id}" with definePlugin.`,
    )
  }
  return {
    ...fields,
    requestsOnly: true,
    async: isAsync(plugin),
    run: (event, config) =>
      (guard ? requestFor(id, event) : requestOf(event))?.run(
        (context, api) => plugin.run(context, config, api),
        { guard, background },
      ),
  }
}

/** A pattern can reach a hook point that was declared after the check. A guard then refuses. */
export function requestFor(id: string, event: HookEvent): RequestCall {
  const request = requestOf(event)
  if (request) return request
  throw new HooklineError(
    'NOT_A_REQUEST',
    `The plugin "${id}" guards requests, and "${event.name}" is none. Wire it to a narrower pattern.`,
  )
}

export const isAsync = (plugin: { async?: boolean; run: object }): boolean =>
  !!plugin.async || isAsyncFunction(plugin.run)
