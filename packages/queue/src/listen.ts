import {
  combine,
  HooklineError,
  type AnyEvent,
  type EventDispatcher,
  type Remover,
  type ServiceInfo,
} from '@hookline/core'
import { refuse } from '@hookline/internal'
import type { Definition } from './options.ts'
import { whenRecovered } from './recovery.ts'
import { followsFailure } from './transactions.ts'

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
    const isFailing = event.phase === 'error' && !event.hasResult
    return enqueue(event).catch((error: unknown) => {
      const report = (): void => dispatcher.reportError(error, { event })
      // The caller of a call that is failing anyway must learn the real reason.
      if (isFailing && !followsFailure(error)) return report()
      whenRecovered(event, report)
      if (!isFailing) throw error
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
