import type { EventDispatcher } from 'hookline'
import { StartupError } from './errors.ts'

const UNGUARDED = [
  // A request calls a service, which has the guards.
  'api.*',
  // Anyone may read these.
  'songs.find',
  'songs.get',
  'albums.find',
  'albums.get',
  // The steps of the serializer.
  ...['record', 'field', 'property', 'image', 'file'].map((step) => `albums.${step}`),
  // Only listeners call these.
  'audit.record',
  'outbox.add',
]

/** Every hook point needs its guards unless it is excepted, so a new one cannot be left open. */
const ACCESS = [
  { points: '*', guard: 'Authenticate.requireUser', except: UNGUARDED },
  { points: '*', guard: 'AdminsOnly.requireAdmin', except: [...UNGUARDED, 'songs.create'] },
]

/** Stops the start on a problem. A warning is only printed, since a saved wiring can cause one. */
export function checkListeners(dispatcher: EventDispatcher): void {
  const problems = dispatcher.verify({ strict: true, require: ACCESS })
  for (const { message } of problems.filter((it) => it.warning)) console.warn(`Warning: ${message}`)

  const errors = problems.filter((it) => !it.warning).map(({ message }) => `- ${message}`)
  if (errors.length > 0) throw new StartupError(['Fix these listeners:', ...errors].join('\n'))
}
