import { HooklineError } from '@hookline/core'
import type { TracedListener } from '@hookline/debug-protocol'

/** A listener at work, with the listeners whose calls led to it. Bodies are no links. */
export interface Link {
  readonly parent: Link | undefined
  readonly depth: number
  readonly event: string
  readonly listener: TracedListener
  /** Whether some listener has led to itself by now. */
  readonly hasRepeated: boolean
  /** Shared by all the branches from one first link. */
  readonly loop: Loop
}

interface Loop {
  /** The calls and listeners that are running deep in a repetition. */
  running: number
  /** Set from when it is stopped until all of those have ended. */
  error: HooklineError | undefined
}

/** Up to this depth, a listener that repeats is an everyday cascade. */
const SHALLOW = 4
/** A loop that branches would fill the memory long before it got deep, so its width counts too. */
const WIDTH_PER_LEVEL = 200
const MAX_SHOWN = 12

export function extendChain(
  parent: Link | undefined,
  event: string,
  listener: TracedListener,
): Link {
  let hasRepeated = parent?.hasRepeated ?? false
  for (let link = parent; link && !hasRepeated; link = link.parent) {
    hasRepeated = link.listener.id === listener.id
  }
  const loop = parent?.loop ?? { running: 0, error: undefined }
  return { parent, depth: (parent?.depth ?? 0) + 1, event, listener, hasRepeated, loop }
}

/** Counts a call or a listener as it begins (1) and ends (-1). */
export function countRunning(link: Link | undefined, change: 1 | -1): void {
  const loop = link && loopOf(link)
  if (loop && (loop.running += change) === 0) loop.error = undefined
}

/**
 * The error for a call that `link` may not make. A loop that was stopped stays stopped: error
 * listeners and retries would otherwise run it up to the limit again from every level.
 */
export function refusal(link: Link, name: string, maxDepth: number): HooklineError | undefined {
  const loop = loopOf(link)
  if (loop?.error) return loop.error
  const maxWidth = maxDepth * WIDTH_PER_LEVEL
  const isTooDeep = link.depth > maxDepth
  if (!isTooDeep && (loop?.running ?? 0) <= maxWidth) return undefined

  const extent = isTooDeep ? `more than ${maxDepth} deep` : `until over ${maxWidth} ran at once`
  const error = new HooklineError(
    'DEPTH_LIMIT',
    [
      `The tracer stopped "${name}": listeners triggered each other ${extent}.`,
      ...describe(link),
      'End the loop with a "when" or unhooked(). If it does end, raise the tracer\'s "maxDepth".',
    ].join('\n'),
  )
  if (loop) loop.error = error
  return error
}

const loopOf = (link: Link): Loop | undefined =>
  link.hasRepeated && link.depth > SHALLOW ? link.loop : undefined

/** The chain from its start until it first repeats. */
function describe(last: Link): string[] {
  const links: Link[] = []
  for (let link: Link | undefined = last; link; link = link.parent) links.push(link)
  links.reverse()
  const repeat = links.findIndex(({ hasRepeated }) => hasRepeated)
  const shown = links.slice(0, Math.min(MAX_SHOWN, repeat < 0 ? links.length : repeat + 1))
  const lines = shown.map(
    ({ event, listener }) => `  -> "${listener.name}" (${listener.source}) on "${event}"`,
  )
  const rest = links.length - shown.length
  return rest > 0 ? [...lines, `  -> ${rest} more`] : lines
}
