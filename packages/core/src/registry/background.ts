import { functionsOnStack, HooklineError, isThenable } from '@hookline/internal'
import type { AnyEvent } from '../model/events.ts'
import type { Failure } from '../model/listeners.ts'
import { describeListener, mentionListener, type ListenerEntry } from './listener-entry.ts'

export type OnError = (error: unknown, failure: Failure) => unknown

// The event is left out because its arguments may hold secrets.
const log: OnError = (error, { event, listener }) => {
  const culprit = listener && `listener "${listener.name}" (${listener.source}) on "${event?.name}"`
  console.error('Hookline: %s failed:', culprit ?? 'a task', error)
}

/** A background listener's run, or a call of `onError`. */
interface Task {
  readonly entry: ListenerEntry | undefined
  /** The name of the function that awaits it, by which it shows in its own async stack trace. */
  readonly frame: string
  done?: Promise<void>
  /** Whether it waits for `drain()` itself. */
  isDraining?: boolean
}

let serial = 0

/** The work that no caller waits for, and where its failures go. */
export class Background {
  /** See `Seams.backgroundExits`. */
  readonly exits = new Set<(start: () => unknown) => unknown>()
  readonly #pending = new Set<Task>()
  readonly #onError: OnError
  readonly #onBackground: ((promise: Promise<void>) => unknown) | undefined
  /** The task whose synchronous beginning is running. */
  #starting: Task | undefined

  constructor(onError: OnError = log, onBackground?: (promise: Promise<void>) => unknown) {
    this.#onError = onError
    this.#onBackground = onBackground
  }

  /** Starts a listener at once, and follows it to its end. */
  run(entry: ListenerEntry, event: AnyEvent, start: () => unknown): void {
    this.#track(entry, start, (error) => {
      this.report(error, { event, listener: describeListener(entry) })
    })
  }

  report(error: unknown, failure: Failure = {}): void {
    this.#track(
      undefined,
      () => this.#onError(error, failure),
      (fault) => log(new AggregateError([error, fault]), failure),
    )
  }

  async drain(signal?: AbortSignal): Promise<void> {
    const own = this.#starting ?? this.#taskOnStack()
    if (own) own.isDraining = true
    // A task waits neither for itself nor for another that waits for it.
    const remaining = (): Task[] => [...this.#pending].filter((it) => !(own && it.isDraining))
    let stop = (): void => {}
    const aborted = new Promise<void>((resolve) => (stop = resolve))
    signal?.addEventListener('abort', stop)
    try {
      for (let tasks; (tasks = remaining())[0];) {
        if (signal?.aborted) throw stillRunning(tasks, signal)
        await Promise.race([aborted, Promise.all(tasks.map(({ done }) => done!))])
      }
    } finally {
      signal?.removeEventListener('abort', stop)
      if (own) own.isDraining = false
    }
  }

  #track(
    entry: ListenerEntry | undefined,
    start: () => unknown,
    fail: (error: unknown) => void,
  ): void {
    const task: Task = { entry, frame: `backgroundTask${++serial}` }
    for (const exit of this.exits) start = exit.bind(null, start)
    const outer = this.#starting
    let work: unknown
    try {
      this.#starting = task
      work = start()
    } catch (error) {
      return fail(error)
    } finally {
      this.#starting = outer
    }
    if (!isThenable(work)) return

    const { [task.frame]: follow } = {
      [task.frame]: async (): Promise<void> => {
        try {
          await work
        } catch (error) {
          fail(error)
        }
        this.#pending.delete(task)
      },
    }
    this.#pending.add(task)
    task.done = follow!()
    try {
      this.#onBackground?.(task.done)
    } catch (error) {
      log(error, {})
    }
  }

  /**
   * The task that the caller is part of. Async contexts would tell too, but the core runs where there
   * are none, and on Node they slow every promise of the process.
   */
  #taskOnStack(): Task | undefined {
    if (this.#pending.size === 0) return undefined
    const names = functionsOnStack()
    return [...this.#pending].find(({ frame }) => names.includes(frame))
  }
}

function stillRunning(tasks: Task[], signal: AbortSignal): HooklineError {
  const names = new Set(tasks.map(({ entry }) => (entry ? mentionListener(entry) : 'onError')))
  return new HooklineError(
    'DRAIN_ABORTED',
    `drain() was aborted while these still ran: ${[...names].join('; ')}. Give them a time limit, or drain() more time.`,
    { cause: signal.reason },
  )
}
