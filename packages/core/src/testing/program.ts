// What a random program is, and what it needs from the system that runs it.

export type Phase = 'around' | 'before' | 'after' | 'error'

/** `promised` is a synchronous method that returns a promise. */
export type Method = 'sync' | 'async' | 'promised'

/** Each service extends the one before it. */
export const SERVICES = ['base', 'child', 'grandchild'] as const

/** The classes emit to dispatcher 0, unless the instance is attached. */
export const INSTANCES: readonly { level: number; attachedTo?: number }[] = [
  { level: 1 },
  { level: 0 },
  { level: 2 },
  { level: 1, attachedTo: 0 },
  { level: 1, attachedTo: 1 },
]

/** Two values that mean something when a listener returns them, unless they are the call's own. */
export const BUILDER = {
  toString: () => 'builder',
  then(): never {
    throw new Error('A query builder that a listener handed back was run.')
  },
}
export const ERROR_VALUE = new RangeError('an argument')

export interface Call {
  instance: number
  method: Method
  args: unknown[]
  /** How many times the body throws before it succeeds. */
  failures: number
}

/** A listener passes over the actions that have no meaning in its phase. */
export type Action =
  | { do: 'setArg' | 'pushArg' | 'result' | 'promiseResult'; value: unknown }
  | { do: 'popArg' | 'stop' | 'throw' | 'setError' | 'rejectResult' | 'handler' | 'wrapHandler' }
  | { do: 'assignArgs'; args: unknown[] }
  | { do: 'add' | 'remove'; listener: number }
  | { do: 'call'; call: Call }

export interface ListenerPlan {
  name: string
  dispatcher: number
  priority: number
  target: number | undefined
  once: boolean
  mode: 'plain' | 'guard' | 'background'
  /** The answers of its `when` option, repeated in a cycle. */
  when: boolean[] | undefined
  /** Whether it comes from `subscribe(Class, resolve)`. */
  subscribed: boolean
  registeredAtStart: boolean
  async: boolean
  /** `argument` hands back the first one, which may be a query builder or an error. */
  returns: 'ignored' | 'false' | 'error' | 'argument'
  actions: Action[]
  /** For around listeners: how they call `next()`, and what they do afterwards. */
  next: 'once' | 'twice' | 'retry' | 'swallow' | 'never' | 'giveUp'
  afterNext: Action[]
}

export interface Program {
  listeners: ListenerPlan[]
  steps: Extract<Action, { do: 'add' | 'remove' | 'call' }>[]
}

export type Body = (this: unknown, ...args: unknown[]) => unknown

export interface CallEvent {
  readonly name: string
  readonly phase: Phase
  readonly method: string
  readonly target: unknown
  readonly isAsync: boolean
  readonly hasResult: boolean
  readonly state: Record<string, unknown>
  readonly signal: { readonly aborted: boolean }
  args: unknown[]
  result: unknown
  error: unknown
  handler: Body
  stopPropagation(): void
}

export interface Callbacks {
  listener(event: CallEvent, next?: () => unknown): unknown
  when: (() => boolean) | undefined
  onResolve(): void
}

/** The library or the model. */
export interface System {
  readonly instances: readonly unknown[]
  add(plan: ListenerPlan, callbacks: Callbacks): () => void
  call(instance: number, method: Method, args: unknown[]): unknown
  drain(): Promise<unknown>
}

export interface Surroundings {
  /** Runs as the body of every method. */
  body(method: Method, self: unknown, args: unknown[]): unknown
  onBackgroundError(error: unknown): void
}
