import {
  combine,
  HooklineError,
  type AnyEvent,
  type EventDispatcher,
  type Remover,
  type ServiceInfo,
} from '@hookline/core'
import { refuse } from '@hookline/internal'
import { codeOf } from './database/failure.ts'
import type { Definition } from './options.ts'

/** SQLSTATE: an earlier statement has failed, so the transaction can only roll back. */
const TRANSACTION_ABORTED = '25P02'

/** Adds the ordinary listener that stands for a durable one. */
export function listen(
  dispatcher: EventDispatcher,
  names: string | readonly string[],
  { name, skipSync, listening }: Definition,
  enqueue: (event: AnyEvent) => Promise<void>,
): Remover {
  const early = [names].flat().find((it) => /^(before|around):/.test(it))
  if (early) {
    refuse(
      `The durable listener "${name}" cannot take part in "${early}". Use "after:" or "error:".`,
    )
  }

  const synchronous = (points: string[]): HooklineError =>
    new HooklineError(
      'ASYNC_LISTENER',
      `The durable listener "${name}" (${listening.source}) matches ${points.join(', ')}, which cannot wait for a job to be stored. Make the method async (or name it in "async"), or pass over it with "skipSync: true".`,
    )

  function listener(event: AnyEvent): unknown {
    if (!('phase' in event)) {
      if (event.isAsync) return enqueue(event)
      throw new HooklineError(
        'ASYNC_LISTENER',
        `The durable listener "${name}" (${listening.source}) matches "${event.name}", and dispatch cannot wait for a job to be stored. Use dispatchAsync.`,
      )
    }
    // Only a pattern with no phase, such as `*.create`, gets here in `before`.
    if (event.phase === 'before' || (skipSync && !event.isAsync)) return
    if (!event.isAsync) throw synchronous([`${event.service}.${event.method}`])
    if (event.phase === 'after' || event.hasResult) return enqueue(event)
    // The call is failing anyway, and its caller must learn the real reason.
    return enqueue(event).catch((error: Error) => {
      if (codeOf(error?.cause) !== TRANSACTION_ABORTED) dispatcher.reportError(error, { event })
    })
  }

  // The dispatcher is asked, since it alone knows what patterns and ancestors match.
  const syncPointsOf = (service: ServiceInfo): string[] =>
    service.methods
      .filter((method) => !method.async && !skipSync)
      .map((method) => `${service.name}.${method.name}`)
      .filter((point) => reaches(`after:${point}`) || reaches(`error:${point}`))
  const reaches = (event: string): boolean =>
    dispatcher.getListeners(event).some((it) => it.listener === listener)

  const remove = dispatcher.on(names, listener, listening)
  try {
    const points = dispatcher.getServices().flatMap(syncPointsOf)
    if (points.length > 0) throw synchronous(points)
  } catch (error) {
    remove()
    throw error
  }

  const warned = new Set<string>()
  const warn = (service: ServiceInfo): void => {
    const points = syncPointsOf(service).filter((point) => !warned.has(point))
    for (const point of points) warned.add(point)
    if (points.length > 0) dispatcher.reportError(synchronous(points))
  }
  dispatcher.changes.on('serviceAdded', warn)
  return combine(remove, () => dispatcher.changes.off('serviceAdded', warn))
}
