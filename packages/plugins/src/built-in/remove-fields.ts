import type { HookEvent } from '@hookline/core'
import { requestOf } from '@hookline/rest'
import { z } from 'zod'
import { FIRST, LAST, withExtras } from '../extras.ts'
import type { FieldPath } from './field-paths.ts'
import { checkQuery } from './hidden-query.ts'
import { createNotes } from './notes.ts'
import { redactResult, trailOf } from './redact.ts'
import type { Trail } from './trail.ts'

const field = z
  .string()
  .regex(/^[^\s.,]+([ .][^\s.,]+)*$/, 'Name one field, as in password or author.email.')
  .transform((name) => name.split('.'))

interface Config {
  fields: FieldPath[]
}

const trails = createNotes<Trail>('hookline/remove-fields')

export const removeFields = withExtras(
  {
    id: 'hookline/remove-fields',
    name: 'Remove fields',
    description: 'Takes fields out of the result, and refuses to filter or sort by them.',
    config: z.strictObject({
      fields: z
        .array(field, 'List the fields.')
        .min(1, 'Name at least one field.')
        .meta({ title: 'Fields', description: 'Dots lead inside, as in author.email.' }),
    }),
    phases: ['after'],
    guard: true,
    run: redact,
  },
  {
    companions: (config, target, points) => [
      {
        // First, as the hooks after it may move the records. A request's handler has been watched.
        job: 'notes the records',
        events: [`after:${target}`],
        priority: FIRST,
        run(event) {
          if (!requestOf(event) || !trails.get(event, config)) note(event, config, event.result)
        },
      },
      {
        // No after listener sees the result of a recovery.
        job: 'covers a recovery',
        events: [`error:${target}`],
        priority: LAST,
        run: (event) => void (event.hasResult && redact(event, config)),
      },
      ...(target.includes('*') || points.some((it) => it.isRequest)
        ? [
            {
              // First, so that it judges the client's query and not what hooks add to it.
              job: 'checks the query',
              events: [`before:${target}`],
              priority: FIRST,
              run: (event: HookEvent) => prepare(event, config),
            },
          ]
        : []),
    ],
  },
)

function note(event: HookEvent, config: Config, result: unknown): void {
  trails.set(event, config, trailOf(event, result, config.fields))
}

function redact(event: HookEvent, config: Config): void {
  redactResult(event, config.fields, trails.get(event, config))
}

function prepare(event: HookEvent, config: Config): void {
  const context = requestOf(event)?.context
  if (!context) return
  trails.set(event, config, undefined)
  checkQuery(context.query, config.fields)
  // A before hook may wrap the handler, and so its result.
  const { handler } = context
  context.handler = async (current) => {
    const result = await handler(current)
    // The hook may call it several times, and join the results.
    const trail = trails.get(event, config)
    if (trail) trail.add(result)
    else note(event, config, result)
    return result
  }
}
