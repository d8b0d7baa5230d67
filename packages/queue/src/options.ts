import { EventDispatcher, type AnyEvent, type ListenerOptions } from '@hookline/core'
import { aBoolean, aFunction, anInteger, checkOptions, refuse, type Rule } from '@hookline/internal'
import { aDatabase, type Database } from './database/shapes.ts'

/** Options of {@link createQueue}. */
export interface QueueOptions {
  /** Where the jobs are kept: a `postgres://` URL, a folder, or your own pool, PGlite or PgBoss. */
  database: Database
  /** The dispatcher to listen on. Defaults to the one that `hookline` exports. */
  dispatcher?: EventDispatcher
  /** The schema of pg-boss's tables. With your own PgBoss, the one it uses. Default: `pgboss`. */
  schema?: string
}

/** A durable listener: what it stores, and how that is run. */
export interface DurableOptions<Event = AnyEvent, Payload = unknown> extends Omit<
  ListenerOptions<Event>,
  'name' | 'once' | 'background' | 'source'
> {
  /** Ties stored jobs to `run`, in every process and release. Unique in its queue. */
  name: string
  /** Picks what to store. Nothing else of the event travels. */
  payload: (event: Event) => Payload
  /** Does the work, at least once. A throw fails the attempt. */
  run: (payload: NoInfer<Awaited<Payload>>, job: Job) => unknown
  /** How many attempts may follow the first. Default: 5. */
  retries?: number
  /** Milliseconds after which an attempt fails and its `signal` aborts. Default: five minutes. */
  timeout?: number
  /** The most jobs of this listener that one process runs at once. Default: 10. */
  concurrency?: number
  /** How many of those are fetched and settled together, waiting for their slowest. Default: 1. */
  batch?: number
  /** Lets a pattern pass over synchronous methods, where it would else be refused. */
  skipSync?: boolean
  /** Where listings say it was registered. Default: the line that called `queue.on`. */
  source?: string
}

/** What `run` knows of its job. */
export interface Job {
  /** The same on every attempt, so it can serve as an idempotency key. */
  readonly id: string
  /** 1 the first time. */
  readonly attempt: number
  /** The name of the event that stored it, such as `after:users.create`. */
  readonly event: string
  /** Aborts at the time limit, or when the job has passed to another worker. */
  readonly signal: AbortSignal
}

type OwnOption = 'payload' | 'run' | 'retries' | 'timeout' | 'concurrency' | 'batch' | 'skipSync'

/** A durable listener with its defaults filled in. */
export interface Definition extends Required<Pick<DurableOptions, 'name' | OwnOption>> {
  /** What goes to `dispatcher.on`. */
  listening: ListenerOptions
}

const queueRules: Record<keyof QueueOptions, Rule> = {
  database: aDatabase,
  dispatcher: ['an EventDispatcher', (value) => value instanceof EventDispatcher],
  schema: [
    'a name of up to 50 lower-case letters, digits and underscores',
    (value) => typeof value === 'string' && /^[a-z_][a-z\d_]{0,49}$/.test(value),
  ],
}

export function checkQueueOptions(options: QueueOptions): void {
  checkOptions('createQueue', options, queueRules, ['database'])
}

const leftToTheCore: Rule = ['', () => true]

const listenerRules: Record<keyof DurableOptions, Rule> = {
  name: [
    'a string of 1 to 200 characters',
    (value) => typeof value === 'string' && value.length > 0 && value.length <= 200,
  ],
  payload: aFunction,
  run: aFunction,
  retries: anInteger(0, 1_000_000),
  timeout: anInteger(1, 86_400_000),
  concurrency: anInteger(1, 1000),
  batch: anInteger(1, 1000),
  skipSync: aBoolean,
  labels: ['an object', (value) => Object(value) === value],
  priority: leftToTheCore,
  when: leftToTheCore,
  target: leftToTheCore,
  runBefore: leftToTheCore,
  runAfter: leftToTheCore,
  guard: leftToTheCore,
  signal: leftToTheCore,
  source: leftToTheCore,
}

export function define(options: DurableOptions, caller: string): Definition {
  if (Object(options) === options && 'background' in options) {
    refuse(
      'A durable listener cannot be "background": its call must wait until the job is stored. Make the method async, or send the event with dispatchAsync.',
    )
  }
  checkOptions('queue.on', options, listenerRules, ['name', 'payload', 'run'])
  const {
    payload,
    run,
    retries = 5,
    timeout = 300_000,
    concurrency = 10,
    batch = 1,
    skipSync = false,
    ...ordinary
  } = options
  const { name, source = caller, labels } = ordinary
  if (concurrency % batch !== 0) {
    refuse(`The concurrency of "${name}" (${concurrency}) must be a multiple of its batch.`)
  }
  const listening = { ...ordinary, source, labels: { ...labels, durable: true } }
  return { name, payload, run, retries, timeout, concurrency, batch, skipSync, listening }
}
