import { combine, dispatcher as defaultDispatcher, type EventDispatcher } from '@hookline/core'
import type { CalledListener, TracedCall, TracedListener } from '@hookline/debug-protocol'
import { aBoolean, check, processWide } from '@hookline/internal'
import { History } from './history.ts'
import { readOptions, type Settings, type TracerOptions } from './options.ts'
import { Recorder } from './recorder.ts'
import { Usage } from './usage.ts'

/** What happened to the calls of one dispatcher. Every answer is a copy, in plain JSON. */
export interface Tracer {
  /** The last outermost calls and custom events, oldest first, with the rest nested in them. */
  calls(): TracedCall[]
  /**
   * The outermost calls that threw, or in which a nested call or a background listener failed, oldest
   * first. A full list drops the oldest call with its commonest error.
   */
  failed(): TracedCall[]
  /** The outermost calls that took longest, slowest first. */
  slowest(): TracedCall[]
  /** The outermost calls that have not ended, oldest first, then those whose background listeners have not. */
  running(): TracedCall[]
  /** Whether it finds what each step changes. An assignment applies to the traces that begin later. */
  changes: boolean
  /** The listeners that have run: how often, how often they failed, and how long they took. */
  called(): CalledListener[]
  /** The registered listeners that have not run. */
  notCalled(): TracedListener[]
  /** The hook points and custom events that were emitted with no listener. */
  orphaned(): string[]
  /** Forgets all that was recorded. */
  reset(): void
  /** Stops recording for good, and ends the live streams. What was recorded can still be read. */
  stop(): void
  /** The same as `stop`, for `using`. */
  [Symbol.dispose](): void
}

/** What the endpoint needs of a tracer, and users do not. */
interface TracerInternals {
  readonly dispatcher: EventDispatcher
  readonly settings: Settings
  readonly history: History
  isStopped: boolean
}

export const internalsOf = processWide(
  'debug.internalsOf',
  () => new WeakMap<Tracer, TracerInternals>(),
)

/**
 * Records, for each call, which listeners ran and for how long, which were skipped and why, what
 * each changed, and the calls nested in it. It records where something changed, and values only
 * if asked. Listeners that trigger each other without end fail with `DEPTH_LIMIT`.
 *
 * @example
 * ```ts
 * const tracer = createTracer(dispatcher)
 * await users.create({ email: 'Ada@Example.com' })
 * for (const step of tracer.calls()[0].steps) console.log(step.listener?.name, step.changes)
 * ```
 */
export function createTracer(options?: TracerOptions): Tracer
/** The same, with the dispatcher first. */
export function createTracer(
  dispatcher: EventDispatcher | undefined,
  options?: Omit<TracerOptions, 'dispatcher'>,
): Tracer
export function createTracer(
  first?: EventDispatcher | TracerOptions,
  rest?: TracerOptions,
): Tracer {
  const settings =
    first === undefined ? readOptions(defaultDispatcher, rest) : readOptions(first, rest)
  const { dispatcher } = settings
  const history = new History(settings.limit)
  const usage = new Usage(dispatcher, settings.only)
  const recorder = new Recorder(settings, history, usage)
  const internals = { dispatcher, settings, history, isStopped: false }
  const stop = combine(dispatcher.observe(recorder), () => {
    internals.isStopped = true
    recorder.stop()
    for (const follower of history.followers) follower.stop()
  })

  const tracer: Tracer = {
    // A remover's one own property is its dispose method, under the symbol that this engine uses.
    ...(stop as Disposable),
    calls: () => history.read('recent'),
    failed: () => history.read('failed'),
    slowest: () => history.read('slowest'),
    running: () => history.read('running'),
    get changes() {
      return settings.changes
    },
    set changes(value) {
      check('The "changes" of a tracer', value, aBoolean)
      settings.changes = value
    },
    called: () => usage.called(),
    notCalled: () => usage.notCalled(),
    orphaned: () => usage.orphaned(),
    reset() {
      usage.reset()
      history.reset()
    },
    stop,
  }
  internalsOf.set(tracer, internals)
  return tracer
}
