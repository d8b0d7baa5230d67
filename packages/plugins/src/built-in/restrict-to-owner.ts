import type { HookEvent } from '@hookline/core'
import { routeFactsOf } from '@hookline/internal'
import { Forbidden, requestOf, type RequestContext } from '@hookline/rest'
import { z } from 'zod'
import { FIRST, LAST } from '../extras.ts'
import { hasMethod, type Point } from '../points.ts'
import { isRecord } from '../records.ts'
import { accessPlugin, isTurnedAway } from './access.ts'
import { ownership, roleField } from './config-fields.ts'
import { createNotes } from './notes.ts'
import { checkItem, checkResult, unknownOwner, type Claim } from './owner-checks.ts'
import { isSameId, rewriteBody, userIdOf } from './ownership.ts'
import { redactResult, trailOf } from './redact.ts'
import { hasRole } from './roles.ts'
import type { Trail } from './trail.ts'

const schema = ownership.extend({
  exceptRoles: z
    .array(z.string().min(1))
    .default([])
    .meta({ title: 'Except roles', description: 'Users with one of these reach every record.' }),
  roleField,
})
type Config = z.output<typeof schema>

interface Note extends Claim {
  /** Whether the entry added its field to `$select`, and so must take it out of the result. */
  isAdded: boolean
  trail?: Trail
}
const notes = createNotes<Note>('hookline/restrict-to-owner')

const resourceMethods = ['find', 'get', 'create', 'update', 'remove']
const endpointMethods = ['head', 'post', 'put', 'patch', 'delete']

const changesAnItem = (method: string | undefined): boolean =>
  method === 'update' || method === 'remove'

function objection({ name, service, method }: Point): string | undefined {
  if (changesAnItem(method) && !hasMethod(service, 'get')) {
    return `must read an item before it changes, and "${service.name}" has no "get".`
  }
  if (endpointMethods.includes(method) && !/\.\$(id|\w+(Id|ID|_id))\./.test(name)) {
    return `must read an item to learn its owner, and "${name}" lies below no resource's "/:id".`
  }
  return undefined
}

export const restrictToOwner = accessPlugin({
  about: {
    id: 'hookline/restrict-to-owner',
    name: 'Restrict to the owner',
    description: 'Lets users find, read, create, change and remove only their own records.',
    config: schema,
    points: [...resourceMethods, ...endpointMethods].map((it) => `*.${it}`),
  },
  objection,

  async check(context, config, event) {
    const { field, roleField, exceptRoles } = config
    if (hasRole(context, roleField, exceptRoles)) return
    const id = userIdOf(context, config)
    const { method, verb, query } = context
    const isRead = verb === 'GET' || verb === 'HEAD'
    const item = method && !changesAnItem(method) ? undefined : routeFactsOf(context).item
    const isAdded = !!query.select && !query.select.includes(field)
    const select = isAdded ? query.select?.concat(field) : query.select
    context.query = { ...query, select, filter: { ...query.filter, [field]: id } }

    // A retry finds the field in `$select` already.
    const wasAdded = !!notes.get(event, config)?.isAdded
    const claim = { field, id, restsOnResult: isRead && !item, isAdded: isAdded || wasAdded }
    notes.set(event, config, claim)

    if (!isRead && method !== 'create' && !item) throw unknownOwner(field)
    if (item) await checkStoredItem(context, claim, isRead)
    const writesRecord = method === 'create' || (item?.isWholePath && !isRead && verb !== 'DELETE')
    if (!writesRecord) return
    rewriteBody(context, field, ({ [field]: named = id, ...rest }) => {
      if (!isSameId(named, id)) throw new Forbidden(`"${field}" must be your own.`)
      // A PUT replaces the whole record, which must not lose its owner.
      return method === 'create' || verb === 'PUT' ? { ...rest, [field]: id } : rest
    })
  },

  companions: (config, target) => [
    {
      // First, as other after hooks may remove the field, or act on a stranger's record.
      job: 'checks the result',
      events: [`after:${target}`],
      priority: FIRST,
      run: withNote(config, (context, note, event) => {
        checkResult(context, note)
        if (note.isAdded) note.trail = trailOf(event, event.result, [[note.field]])
      }),
    },
    {
      job: 'checks a recovery',
      events: [`error:${target}`],
      priority: LAST + 1,
      run: withNote(config, (context, note) => {
        if (!isTurnedAway(context)) checkResult(context, note)
      }),
    },
    {
      job: 'restores $select',
      events: [`after:${target}`, `error:${target}`],
      priority: LAST,
      run: withNote(config, (_context, { isAdded, field, trail }, event) => {
        if (isAdded) redactResult(event, [[field]], trail)
      }),
    },
  ],
})

const withNote =
  (config: Config, run: (context: RequestContext, note: Note, event: HookEvent) => void) =>
  (event: HookEvent): void => {
    const context = requestOf(event)?.context
    const note = notes.get(event, config)
    if (context && note && event.hasResult) run(context, note, event)
  }

/** Asks the resource itself: a GET through the pipeline would give what caches make of the item. */
async function checkStoredItem(
  context: RequestContext,
  claim: Claim,
  isRead: boolean,
): Promise<void> {
  async function check(current: RequestContext): Promise<void> {
    const { query } = current
    const { item } = routeFactsOf(current)
    // Below the item's path, the client's query is about something else.
    const plain = { ...query, filter: { [claim.field]: claim.id }, select: undefined }
    const stored = await item?.read(item.isWholePath ? query : plain)
    // Songs may have no owner, and the user's note at `/songs/:id/note` have one.
    if (isRead && isRecord(stored) && !(claim.field in stored)) claim.restsOnResult = true
    else checkItem(stored, claim)
  }

  const { handler, id } = context
  const params = JSON.stringify(context.params)
  await check(context)
  context.handler = async (current) => {
    // A later hook may aim the request at another item.
    if (current.id !== id || JSON.stringify(current.params) !== params) await check(current)
    return handler(current)
  }
}
