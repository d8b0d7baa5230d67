// What the access plugins share: they are guards, and an error hook cannot turn them into a success.
import type { HookEvent } from '@hookline/core'
import { NotAuthenticated, requestOf, type RequestContext } from '@hookline/rest'
import type { $ZodType, output } from 'zod/v4/core'
import { isAsync, requestFor } from '../define.ts'
import { LAST, withExtras, type Companion, type Extras } from '../extras.ts'
import type { Plugin } from '../types/plugin.ts'
import { createNotes } from './notes.ts'

interface Access<Schema extends $ZodType> extends Extras<output<Schema>> {
  about: Pick<Plugin<Schema>, 'id' | 'name' | 'description' | 'config' | 'points'>
  /** It turns nobody away by not running, so a request that never reached it may recover. */
  isOptional?: boolean
  /** Throws to refuse. */
  check(context: RequestContext, config: output<Schema>, event: HookEvent): unknown
}

export function accessPlugin<Schema extends $ZodType>(access: Access<Schema>): Plugin {
  const { about, isOptional, check } = access
  /** Whether a request passed an entry. */
  const verdicts = createNotes<boolean>(about.id)

  function run(event: HookEvent, config: output<Schema>): unknown {
    return requestFor(about.id, event).run(
      (context) => {
        verdicts.set(event, config, false)
        const pass = (): void => verdicts.set(event, config, true)
        const pending = check(context, config, event)
        return pending instanceof Promise ? pending.then(pass) : pass()
      },
      { guard: true },
    )
  }

  const upholder = (config: unknown, target: string): Companion => ({
    job: 'upholds a refusal',
    events: [`error:${target}`],
    priority: LAST,
    run(event) {
      const context = requestOf(event)?.context
      const hasPassed = context && (verdicts.get(event, config) ?? isOptional)
      if (event.hasResult && !hasPassed && !(context && isTurnedAway(context))) throw event.error
    },
  })

  return withExtras(
    {
      ...about,
      phases: ['before'],
      requestsOnly: true,
      guard: true,
      async: isAsync({ run: check }),
      run,
    },
    {
      ...access,
      companions: (config, target, points) => [
        ...(access.companions?.(config, target, points) ?? []),
        upholder(config, target),
      ],
    },
  )
}

/** An error hook may still word a refusal its own way, or redirect to a sign-in page. */
export const isTurnedAway = ({ result, status }: RequestContext): boolean =>
  (result instanceof Response ? result.status : status) >= 300

export const challenge = (message?: string, detail = ''): NotAuthenticated =>
  new NotAuthenticated(message, { headers: { 'www-authenticate': `Bearer${detail}` } })

export function userOf({ user }: RequestContext): Record<string, unknown> {
  if (!user) throw challenge()
  return user as Record<string, unknown>
}
