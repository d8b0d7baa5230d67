import { HooklineError, type HookEvent } from '@hookline/core'
import { Forbidden, NotFound, requestOf, type RequestContext } from '@hookline/rest'
import { z } from 'zod'
import { FIRST, LAST } from '../extras.ts'
import { hasMethod } from '../points.ts'
import { isRecord } from '../records.ts'
import { accessPlugin, hasRole, isTurnedAway } from './access.ts'
import { isSameId, rewriteBody, userIdOf } from './ownership.ts'
import { redactResult } from './redact.ts'
import { ownership, roleField } from './config-fields.ts'

const schema = ownership.extend({
  exceptRoles: z
    .array(z.string().min(1))
    .default([])
    .meta({ title: 'Except roles', description: 'Users with one of these reach every record.' }),
  roleField,
})
type Config = z.output<typeof schema>

/** The id that an entry holds a request to, and whether it added its field to `$select`. */
interface Claim {
  id: string | number | bigint
  isAdded: boolean
}
const claims = new WeakMap<RequestContext, Map<Config, Claim>>()

const changesAnItem = (method: string | undefined): boolean =>
  method === 'update' || method === 'remove'

export const restrictToOwner = accessPlugin({
  about: {
    id: 'hookline/restrict-to-owner',
    name: 'Restrict to the owner',
    description: 'Lets users find, read, create, change and remove only their own records.',
    config: schema,
    points: ['*.find', '*.get', '*.create', '*.update', '*.remove'],
  },
  objection: ({ service, method }) =>
    changesAnItem(method) && !hasMethod(service, 'get')
      ? `must read an item before it changes, and "${service.name}" has no "get".`
      : undefined,

  async check(context, config) {
    const { field, roleField, exceptRoles } = config
    if (hasRole(context, roleField, exceptRoles)) return
    const id = userIdOf(context, config)
    const { method, query } = context
    const isAdded = !!query.select && !query.select.includes(field)
    const select = isAdded ? query.select?.concat(field) : query.select
    context.query = { ...query, select, filter: { ...query.filter, [field]: id } }
    const own = claims.get(context) ?? new Map<Config, Claim>()
    claims.set(context, own.set(config, { id, isAdded: isAdded || !!own.get(config)?.isAdded }))

    if (changesAnItem(method)) await checkStoredItem(context, field, id)
    if (method !== 'create' && method !== 'update') return
    rewriteBody(context, field, ({ [field]: named = id, ...rest }) => {
      if (!isSameId(named, id)) throw new Forbidden(`"${field}" must be your own.`)
      return method === 'create' ? { ...rest, [field]: id } : rest
    })
  },

  companions: (config, target) => [
    {
      // First, as other after hooks may remove the field, or act on a stranger's record.
      job: 'checks the result',
      events: [`after:${target}`],
      priority: FIRST,
      run: withClaim(config, (context, { id }) => checkResult(context, config.field, id)),
    },
    {
      job: 'checks a recovery',
      events: [`error:${target}`],
      priority: LAST + 1,
      run: withClaim(config, (context, { id }) => {
        if (!isTurnedAway(context)) checkResult(context, config.field, id)
      }),
    },
    {
      job: 'restores $select',
      events: [`after:${target}`, `error:${target}`],
      priority: LAST,
      run: withClaim(config, (_context, { isAdded }, event) => {
        if (isAdded) redactResult(event, [[config.field]])
      }),
    },
  ],
})

const withClaim =
  (config: Config, run: (context: RequestContext, claim: Claim, event: HookEvent) => void) =>
  (event: HookEvent): void => {
    const context = requestOf(event)?.context
    const claim = context && claims.get(context)?.get(config)
    if (claim && event.hasResult) run(context, claim, event)
  }

/** Asks the resource itself: a GET through the pipeline would give what caches make of the item. */
const storedItem = (context: RequestContext): unknown => context.endpoint?.handlers.get?.(context)

async function checkStoredItem(
  context: RequestContext,
  field: string,
  id: Claim['id'],
): Promise<void> {
  const { handler, id: checked } = context
  checkItem(await storedItem(context), field, id)
  context.handler = async (current) => {
    // A later hook may aim the request at another item.
    if (current.id !== checked) checkItem(await storedItem(current), field, id)
    return handler(current)
  }
}

function checkResult({ method, result }: RequestContext, field: string, id: Claim['id']): void {
  if (result === undefined || result === null) return
  const isRead = method === undefined || method === 'find' || method === 'get'
  const isEnvelope = isRecord(result) && (method === 'find' || (!method && !(field in result)))
  const items = isEnvelope ? result.data : result
  if (!Array.isArray(items)) {
    // A write was checked beforehand, so it may answer with a mere receipt.
    if (isRead || (isRecord(result) && field in result)) checkItem(result, field, id)
    return
  }
  const isFine = (item: unknown): boolean =>
    isRecord(item) && field in item ? isSameId(item[field], id) : !isRead
  if (items.every(isFine)) return
  // Dropping those would leave a short page, and a total that counts them.
  throw new HooklineError(
    'OWNER_NOT_FILTERED',
    `A list holds records whose "${field}" is not the user's. Make the service and any cache obey query.filter.${field}, and return that field.`,
  )
}

function checkItem(item: unknown, field: string, id: Claim['id']): void {
  if (!isRecord(item) || !(field in item)) {
    throw new HooklineError(
      'OWNER_UNKNOWN',
      `A result has no "${field}", so its owner is unknown. Return that field, or correct the wiring.`,
    )
  }
  // The words for a missing item, so that nobody learns which ids exist.
  if (!isSameId(item[field], id)) throw new NotFound('Nothing has this id.')
}
