import { drive, type Steps } from './drive.ts'
import type {
  Action,
  Call,
  CallEvent,
  ListenerPlan,
  Method,
  Program,
  Surroundings,
  System,
} from './program.ts'

interface Trace {
  /** All that listeners, bodies and callers saw, in order. */
  lines: string[]
  /** The same for background listeners, sorted, as their timing is not specified. */
  background: string[]
  /** The situations that the program got into. */
  reached: Set<string>
}

/** A call in progress. */
interface Frame extends Call {
  /** Whether the promise of a `promised` method has settled, from when listeners may be async. */
  settled: boolean
}

/** Listeners that call and add each other would otherwise never end. */
const MAX_NESTED_CALLS = 4
const MAX_LATE_LISTENERS = 6

/** Resolves once all that waits only for other promises has run. */
const idle = (): Promise<void> => new Promise((resolve) => setImmediate(resolve))

/** An error that the program throws on purpose. */
class Planned extends Error {}

function show(value: unknown): string {
  if (value instanceof Promise) return 'promise'
  if (Array.isArray(value)) return `[${value.map(show).join()}]`
  if (value instanceof Planned) return value.message + (value.cause ? `<${show(value.cause)}` : '')
  // A TypeError or the like is a crash, which must not pass for a deliberate refusal.
  if (value instanceof Error && ('code' in value || !value.message)) return 'refusal'
  return String(value)
}

/** Plays a program on a system. Calls nest but never overlap, so there is one right trace. */
export async function run(
  program: Program,
  create: (surroundings: Surroundings) => System,
): Promise<Trace> {
  const { lines, background, reached }: Trace = { lines: [], background: [], reached: new Set() }
  const frames: Frame[] = []
  const removers = program.listeners.map((): (() => void)[] => [])
  let nestedCalls = 0
  let lateListeners = 0
  let isFinishing = false
  /** What an attempt waits for while its time limit runs, and what given-up attempts wait for. */
  let held: (() => void)[] | undefined
  const givenUp: { frames: Frame[]; held: (() => void)[] }[] = []

  const system = create({
    body: (method, self, args) => body('body', method, self, args),
    onBackgroundError(error) {
      reached.add('a background failure')
      background.push(`onError ${show(error)}`)
    },
  })

  /** Settles late enough for a missing `await` to show in the trace. */
  async function later(produce: () => unknown): Promise<unknown> {
    const frame = frames.at(-1)
    if (held) await new Promise<void>((release) => held?.push(release))
    for (let tick = 0; tick < 5; tick++) await undefined
    if (frame) frame.settled = true
    return produce()
  }

  function body(label: string, method: Method, self: unknown, args: unknown[]): unknown {
    const frame = frames.at(-1)!
    lines.push(`${label} of #${system.instances.indexOf(self)} gets ${show(args)}`)
    const finish = (): string => {
      if (frame.failures-- > 0) throw new Planned(`${label} failed`)
      return label + show(args)
    }
    return method === 'sync' ? finish() : later(finish)
  }

  function* call(planned: Call): Steps<void> {
    const { instance, method, args } = planned
    lines.push(`call #${instance}.${method}${show(args)}`)
    frames.push({ ...planned, settled: false })
    let promised = false
    try {
      const returned = system.call(instance, method, args)
      promised = returned instanceof Promise
      lines.push(`${promised ? 'resolves' : 'returns'} ${show(yield returned)}`)
      reached.add(`${method} ${promised ? 'resolves' : 'returns'}`)
    } catch (error) {
      lines.push(`${promised ? 'rejects' : 'throws'} ${show(error)}`)
      reached.add(`${method} ${promised ? 'rejects' : 'throws'}`)
    }
    frames.pop()
  }

  function change(action: Extract<Action, { listener: number }>): void {
    const id = action.listener % program.listeners.length
    if (action.do === 'remove') removers[id]!.pop()?.()
    else if (lateListeners++ < MAX_LATE_LISTENERS) add(id)
  }

  function* act(action: Action, event: CallEvent, label: string, waits: boolean): Steps<void> {
    const { phase, isAsync } = event
    const method = event.method as Method
    const early = phase === 'around' || phase === 'before'
    switch (action.do) {
      case 'setArg':
      case 'pushArg':
      case 'popArg':
      case 'assignArgs':
        if (!early) return
        if (action.do === 'assignArgs') event.args = [...action.args]
        else if (action.do === 'setArg') event.args[0] = action.value
        else if (action.do === 'pushArg') event.args.push(action.value)
        else event.args.pop()
        break
      case 'result':
      case 'promiseResult': {
        const promise = isAsync ? action.do === 'promiseResult' : method === 'promised' && early
        event.result = promise ? later(() => action.value) : action.value
        break
      }
      case 'rejectResult':
        if (!isAsync || phase === 'around') return
        event.result = later(() => Promise.reject(new Planned(`${label} rejected`)))
        // Another action may replace this promise before anything has waited for it.
        ;(event.result as Promise<unknown>).catch(() => {})
        break
      case 'handler':
      case 'wrapHandler': {
        if (phase !== 'before') return
        const wrapped = event.handler
        event.handler = function (...args) {
          if (action.do === 'handler') return body(`handler of ${label}`, method, this, args)
          return wrapped.call(this, label, ...args)
        }
        break
      }
      case 'stop':
        if (phase === 'around') return
        event.stopPropagation()
        break
      case 'setError':
        if (phase !== 'error') return
        event.error = new Planned(`${label} assigned`)
        break
      case 'throw':
        reached.add(`throw in ${phase}`)
        throw new Planned(`${label} threw`)
      case 'add':
      case 'remove':
        change(action)
        break
      case 'call':
        if (nestedCalls++ >= MAX_NESTED_CALLS) return
        yield* call(waits ? action.call : { ...action.call, method: 'sync' })
    }
    reached.add(`${action.do} in ${phase}`)
  }

  /**
   * Lets an attempt run until it has to wait, and then gives it up. The rest of it runs once the
   * program's call has ended, so that there is still one right trace.
   */
  function* giveUp(label: string, next: () => unknown): Steps<void> {
    const depth = frames.length
    const waiting = (held = [])
    const ended = (next() as Promise<unknown>).then(
      () => lines.push(`${label} is in time`),
      (error) => lines.push(`${label} hears ${show(error)}`),
    )
    yield idle()
    held = undefined
    givenUp.push({ frames: [...frames], held: waiting })
    frames.length = depth
    reached.add(waiting[0] ? 'an attempt that is given up' : 'an attempt that ends in time')
    if (!waiting[0]) yield ended
    throw new Planned(`${label} gave up`)
  }

  async function finishGivenUp(): Promise<void> {
    isFinishing = true
    for (const attempt of givenUp.splice(0)) {
      frames.push(...attempt.frames)
      for (const release of attempt.held) {
        release()
        await idle()
      }
      frames.length = 0
    }
    isFinishing = false
  }

  function* callNext(
    plan: ListenerPlan,
    label: string,
    event: CallEvent,
    next: () => unknown,
  ): Steps<void> {
    if (plan.next === 'giveUp' && event.isAsync && !held && !isFinishing)
      return yield* giveUp(label, next)
    // In a `promised` method the first attempt is still pending, and a second would overlap it.
    const twice = plan.next === 'twice' && event.method !== 'promised'
    for (let attempt = 1; attempt <= 3; attempt++) {
      try {
        const returned = next()
        if (event.isAsync) yield returned
        lines.push(
          `${label} resumes in ${event.phase} with ${show(event.args)} ${show(event.result)}`,
        )
        if (attempt > 1 && !twice) reached.add('a retry that succeeds')
        if (attempt > 1 || !twice) return
      } catch (error) {
        lines.push(`${label} catches ${show(error)} in ${event.phase} with ${show(event.args)}`)
        if (plan.next === 'swallow') return void (event.result = 'fallback')
        if (plan.next !== 'retry' || attempt === 3) throw error
      }
    }
  }

  function* listen(
    plan: ListenerPlan,
    label: string,
    event: CallEvent,
    next?: () => unknown,
  ): Steps {
    const { phase } = event
    const visits = (event.state.visits = Number(event.state.visits ?? 0) + 1)
    const seen = show([
      event.name,
      system.instances.indexOf(event.target),
      visits,
      event.args,
      event.hasResult,
      event.result,
      phase === 'error' && event.error,
      event.signal.aborted,
    ])
    if (event.signal.aborted) reached.add(`${phase} of an attempt that was given up`)
    for (const option of ['once', 'when', 'subscribed'] as const)
      if (plan[option]) reached.add(option)
    if (plan.target !== undefined) reached.add('target')
    if (plan.dispatcher === 1) reached.add('a second dispatcher')

    if (plan.mode === 'background') {
      background.push(`${label} sees ${seen}`)
      event.args.push('must not leak')
      if (plan.async) yield Promise.resolve()
      if (plan.actions.length > 1) throw new Planned(`${label} threw`)
      return
    }

    lines.push(`${label} sees ${seen}`)
    if (plan.async) {
      if (!event.isAsync && !frames.at(-1)!.settled) {
        reached.add('a promise in a synchronous call')
        return Promise.reject(new Planned('must not go unhandled'))
      }
      reached.add(`an awaited listener in ${event.method}`)
      yield later(() => lines.push(`${label} wakes`))
    }
    for (const action of plan.actions) yield* act(action, event, label, plan.async)
    if (phase === 'around') {
      if (plan.next === 'never') return void reached.add('next() never called')
      yield* callNext(plan, label, event, next!)
      // Failing or replacing a pending result would leave the inside running beside later calls.
      if (event.method === 'promised') return
      for (const action of plan.afterNext) yield* act(action, event, label, plan.async)
    }
    if (plan.returns === 'ignored') return 'ignored'
    // JavaScript itself runs a builder that an async listener returns.
    const [argument] = plan.async || phase === 'around' ? [] : event.args
    if (plan.returns === 'argument') {
      reached.add(`${String(argument)} from a ${plan.mode} listener`)
      return argument
    }
    reached.add(`${plan.returns} from a ${plan.mode} listener`)
    return plan.returns === 'error' && new Planned(`${label} returned`)
  }

  function add(id: number): void {
    const plan = program.listeners[id]!
    const { when } = plan
    const label = `L${id}`
    const log = plan.mode === 'background' ? background : lines
    let asked = 0
    const remove = system.add(plan, {
      listener: (event, next) => drive(listen(plan, label, event, next)),
      when: when && (() => when[asked++ % when.length]!),
      onResolve: () => log.push(`${label} is resolved`),
    })
    removers[id]!.push(remove)
  }

  program.listeners.forEach((plan, id) => plan.registeredAtStart && add(id))
  for (const step of program.steps) {
    if (step.do === 'call') await drive(call(step.call))
    else change(step)
    await finishGivenUp()
  }
  await system.drain()
  return { lines, background: background.sort(), reached }
}
