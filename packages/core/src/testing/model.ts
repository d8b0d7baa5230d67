// The documented behaviour of a call, as plainly as it can be written. It must import nothing
// from the library: a fault that both shared would go unseen.

import { drive, type Steps } from './drive.ts'
import {
  INSTANCES,
  SERVICES,
  type Body,
  type Callbacks,
  type CallEvent,
  type ListenerPlan,
  type Method,
  type Phase,
  type Surroundings,
  type System,
} from './program.ts'

interface Entry extends ListenerPlan {
  callbacks: Callbacks
  spent: boolean
}

/** Stands for any error that the library raises itself. */
class Refusal extends Error {}

function matches(pattern: string, name: string): boolean {
  if (name.startsWith('around:') && !pattern.startsWith('around:')) return false
  return new RegExp(`^${pattern.replaceAll('.', '\\.').replaceAll('*', '.*')}$`).test(name)
}

/** A sort key, from broad to narrow. `names` runs from the furthest ancestor's to the exact one. */
function scope({ name, target }: Entry, names: string[]): number[] {
  const targeted = Number(target !== undefined)
  return name.includes('*')
    ? [targeted, 0, name.indexOf('*'), name.replaceAll('*', '').length]
    : [targeted, 1, names.indexOf(name), 0]
}

function inRunOrder(entries: Entry[], phase: Phase, points: string[]): Entry[] {
  const names = points.map((point) => `${phase}:${point}`)
  const direction = phase === 'after' || phase === 'error' ? -1 : 1
  const byScope = (a: Entry, b: Entry): number =>
    scope(a, names)
      .map((part, i) => part - scope(b, names)[i]!)
      .find(Boolean) ?? 0
  return entries
    .filter((entry) => names.some((name) => matches(entry.name, name)))
    .sort((a, b) => b.priority - a.priority || direction * byScope(a, b))
}

class ModelEvent implements CallEvent {
  phase: Phase = 'around'
  state: Record<string, unknown> = {}
  args: unknown[] = []
  hasResult = false
  stopped = false
  signal = { aborted: false }
  value: unknown
  failure: unknown
  handler: Body
  readonly point: string
  readonly method: Method
  readonly target: unknown
  readonly body: Body

  constructor(point: string, method: Method, target: unknown, body: Body) {
    this.point = point
    this.method = method
    this.target = target
    this.handler = this.body = body
  }

  get name(): string {
    return `${this.phase}:${this.point}`
  }
  get isAsync(): boolean {
    return this.method === 'async'
  }
  get result(): unknown {
    return this.value
  }
  set result(value: unknown) {
    this.value = value
    this.hasResult = true
  }
  get error(): unknown {
    return this.failure
  }
  set error(error: unknown) {
    if (error instanceof Error && error !== this.failure) error.cause ??= this.failure
    this.failure = error
    this.forgetResult()
  }
  forgetResult(): void {
    this.value = undefined
    this.hasResult = false
  }
  stopPropagation(): void {
    this.stopped = true
  }

  startAfresh(): void {
    this.value = this.failure = undefined
    this.hasResult = this.stopped = false
    this.handler = this.body
  }

  copy(): ModelEvent {
    const copy = new ModelEvent(this.point, this.method, this.target, this.body)
    return Object.assign(copy, this, { args: [...this.args], state: { ...this.state } })
  }
}

/** What runs inside one next(), or a whole call. */
interface Attempt {
  event: ModelEvent
  inside: Attempt[]
  /** Why it was given up, if it was. */
  reason?: unknown
}

function giveUp(attempt: Attempt, reason: unknown, copies: Map<ModelEvent, ModelEvent>): void {
  if (attempt.reason) return
  const { event } = attempt
  event.signal.aborted = true
  if (!copies.has(event)) copies.set(event, Object.assign(event.copy(), { state: event.state }))
  Object.assign(attempt, { reason, event: copies.get(event) })
  for (const inner of attempt.inside) giveUp(inner, reason, copies)
}

export function createModel(surroundings: Surroundings): System {
  const instances = INSTANCES.map(() => ({}))
  const table = new Set<Entry>()
  const background: Promise<unknown>[] = []

  /** Whether the listener runs now, which uses up a `once` listener. */
  function admit(entry: Entry): boolean {
    if (entry.spent || entry.callbacks.when?.() === false) return false
    entry.spent = entry.once
    return true
  }

  function start(entry: Entry, event: CallEvent, next?: () => unknown): unknown {
    if (entry.subscribed) entry.callbacks.onResolve()
    return entry.callbacks.listener(event, next)
  }

  function call(instance: number, method: Method, args: unknown[]): unknown {
    const { level, attachedTo = 0 } = INSTANCES[instance]!
    const points = SERVICES.slice(0, level + 1).map((service) => `${service}.${method}`)
    const registered = [...table].filter(
      (entry) => entry.dispatcher === attachedTo && (entry.target ?? instance) === instance,
    )
    const first = new ModelEvent(points[level]!, method, instances[instance], function (...given) {
      return surroundings.body(method, this, given)
    })
    first.args = [...args]
    const { isAsync } = first
    let mayWait = isAsync

    function* run(entry: Entry, at: Attempt, next?: () => unknown): Steps<void> {
      const waits = next ? isAsync : mayWait
      let returned = start(entry, at.event, next)
      if (returned instanceof Promise && !waits && at.event.phase === 'error') {
        background.push(returned.catch(surroundings.onBackgroundError))
        if (entry.mode === 'guard') at.event.forgetResult()
        return
      }
      if (returned instanceof Promise && !waits) {
        returned.catch(() => {})
        throw new Refusal()
      }
      returned = yield returned
      if (waits && at.event.result instanceof Promise) {
        const result = yield at.event.result
        at.event.result = result
      }
      if (entry.mode !== 'guard') return
      // An around guard may be handing on a result of false.
      if (returned === false && !(next && at.event.result === false)) throw new Refusal()
      if (returned instanceof Error && !at.event.args.includes(returned)) throw returned
    }

    function* runPhase(phase: Phase, at: Attempt): Steps<void> {
      at.event.phase = phase
      at.event.stopped = false
      for (const entry of inRunOrder(registered, phase, points)) {
        if (phase === 'before' && at.reason) throw at.reason
        if ((at.event.stopped && entry.mode !== 'guard') || !admit(entry)) continue
        if (entry.mode === 'background') {
          const started = new Promise((resolve) => resolve(start(entry, at.event.copy())))
          background.push(started.catch(surroundings.onBackgroundError))
          continue
        }
        try {
          yield* run(entry, at)
        } catch (error) {
          if (phase !== 'error') throw error
          at.event.error = error
        }
      }
    }

    function* attempt(at: Attempt): Steps {
      try {
        yield* runPhase('before', at)
        if (at.reason) throw at.reason
        const { hasResult, handler, target, args } = at.event
        const pending = hasResult ? at.event.result : handler.apply(target, args)
        const received = [...args]
        mayWait ||= pending instanceof Promise
        try {
          const result = yield pending
          at.event.result = result
        } finally {
          // In a `promised` method, next() has put the outer arguments back by now.
          at.event.args = received
        }
        yield* runPhase('after', at)
      } catch (error) {
        at.event.failure = undefined
        at.event.error = error
        yield* runPhase('error', at)
        if (!at.event.hasResult) throw at.event.error
      }
      return at.event.result
    }

    function* enter([entry, ...rest]: Entry[], at: Attempt): Steps {
      if (!entry) return yield* attempt(at)
      at.event.phase = 'around'
      if (!admit(entry)) return yield* enter(rest, at)
      let entered = false
      let running: { inner: Attempt; saved: unknown[] } | undefined
      const handBack = (saved: unknown[]): void => {
        at.event.args = saved
        at.event.phase = 'around'
      }

      function* next(): Steps<void> {
        if (at.reason) throw at.reason
        entered = true
        const saved = [...at.event.args]
        const event = at.event.signal.aborted ? at.event.copy() : at.event
        if (event !== at.event) event.signal = { aborted: false }
        const inner: Attempt = { event, inside: [] }
        at.inside.push(inner)
        running = { inner, saved }
        event.startAfresh()
        let result: unknown
        try {
          result = drive(enter(rest, inner))
          if (isAsync) result = yield result
        } catch (error) {
          if (inner.reason) throw inner.reason
          at.event.forgetResult()
          throw error
        } finally {
          running = undefined
          if (!inner.reason) handBack(saved)
        }
        if (inner.reason) throw inner.reason
        at.event.result = result
      }

      try {
        yield* run(entry, at, () => inTime(next()))
      } catch (error) {
        if (running) {
          const wasOnOwnEvent = running.inner.event === at.event
          giveUp(running.inner, error, new Map())
          if (wasOnOwnEvent) {
            at.event.forgetResult()
            handBack(running.saved)
          }
        }
        throw error
      }
      if (!entered) throw new Refusal()
      return at.event.result
    }

    const inTime = (steps: Steps): unknown =>
      isAsync ? new Promise((resolve) => resolve(drive(steps))) : drive(steps)
    return inTime(enter(inRunOrder(registered, 'around', points), { event: first, inside: [] }))
  }

  return {
    instances,
    call,
    add(plan, callbacks) {
      const entry = { ...plan, callbacks, spent: false }
      table.add(entry)
      return () => void table.delete(entry)
    },
    drain: () => Promise.all(background),
  }
}
