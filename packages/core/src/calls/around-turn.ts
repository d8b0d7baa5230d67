import {
  HooklineError,
  ignoreRejection,
  isNativePromise,
  isThenable,
  refuse,
} from '@hookline/internal'
import { mentionListener, type ListenerEntry } from '../registry/listener-entry.ts'
import { Attempt } from './attempt.ts'
import type { CallEvent } from './call-event.ts'
import { isPlainPromise, toPlainPromise } from './promise-stand-in.ts'
import { awaitReturn, checkReturn, isPending } from './returned-value.ts'

/** Runs what lies inside an around listener. */
export type Inner = (event: CallEvent) => unknown

/** One call of `next()`. */
interface Run {
  readonly attempt: Attempt<CallEvent>
  /** The arguments that it began with, which the listener gets back. */
  readonly args: unknown[]
  promise?: Promise<unknown>
  /** A later `next()` succeeded first, and answers for this one too. */
  isOvertaken?: true
}

/**
 * Compiled code runs the plain turn of a synchronous call by itself, and makes no object for it.
 * It hands the turn over once it meets a promise, a signal or a broken rule.
 */
interface TurnSoFar {
  readonly isEntered: boolean
  readonly isOver: boolean
  /** What `next()` last returned. */
  readonly result: unknown
}

/**
 * The promises that around listeners have left on the event of a synchronous call. They wait for
 * the listeners further in, which therefore must not wait for them.
 */
const outerAnswers = new WeakSet<object>()

/** V8 makes a list this way much faster than by a spread between brackets. */
export const listOf = (...items: unknown[]): unknown[] => items

/** Lists of runs are replaced and never changed, so every turn can begin and end with this one. */
const NO_RUNS: readonly Run[] = []

/** One turn of an around listener: the `next` that it gets, and the rules for using it. */
export class AroundTurn {
  readonly #entry: ListenerEntry
  readonly #inner: Inner
  /** The attempt that the listener itself is part of. Its event is the listener's. */
  readonly #outer: Attempt<CallEvent>
  /** Serves every `next()` that can run on the listener's own event. */
  readonly #attempt: Attempt<CallEvent>
  #latest: Run | undefined
  /** The runs that have not ended, as far as is known. */
  #unfinished = NO_RUNS
  #isOver = false
  /** Whether the call waits for the listener's promise. */
  #isAwaited = false

  constructor(entry: ListenerEntry, event: CallEvent, inner: Inner, soFar?: TurnSoFar) {
    this.#entry = entry
    this.#inner = inner
    if (!soFar) {
      this.#outer = event.attempt
      event.currentAttempt = this.#attempt = new Attempt(event, this.#outer)
      return
    }
    // Whatever attempts exist were made inside this turn, and the turns around it have none yet.
    const attempt = (this.#attempt = event.attempt.outermost)
    attempt.placeIn((this.#outer = new Attempt(event)))
    this.#isOver = soFar.isOver
    const promise = isNativePromise(soFar.result) ? soFar.result : undefined
    if (soFar.isEntered) this.#latest = { attempt, args: event.args, promise }
  }

  readonly next = (): unknown => {
    // The caller has its answer, perhaps that the call failed, so the body must not run now.
    if (this.#isOver) this.#refuse()
    const outer = this.#outer
    if (outer.isGivenUp && outer.event.isAsync) {
      const refusal = Promise.reject(outer.signal.reason as Error)
      ignoreRejection(refusal)
      return refusal
    }
    outer.throwIfGivenUp()

    const earlier = this.#latest?.promise
    const run = (this.#latest = this.#begin())
    const { event } = run.attempt
    event.currentAttempt = run.attempt
    event.restart()
    event.args = listOf(...event.args)
    if (event.isAsync) {
      const { traits } = event.point
      const inner = this.#inner
      const running = traits?.runAttempt?.(run.attempt, inner.bind(null, event)) ?? inner(event)
      return this.#follow(run, running as Promise<unknown>)
    }
    try {
      const result = (outer.event.result = this.#inner(event))
      if (isNativePromise(result)) run.promise = result
      // As in #follow: the listener awaits one at a time.
      if (earlier) [earlier, result].forEach(ignoreRejection)
      if (this.#isAwaited) this.#watch(run)
      return result
    } catch (error) {
      outer.event.fail(error)
      throw error
    } finally {
      this.#leave(run)
    }
  }

  /** Takes what the listener returned, and gives the call's result or a promise of it. */
  end(returned: unknown): unknown {
    const { event } = this.#outer
    if (event.isAsync)
      return isPlainPromise(returned) ? this.#endAfter(returned) : this.#endLater(returned)

    const run = this.#latest
    const isHandedOn = run && returned === event.result
    if (run?.promise && !isHandedOn && isPending(event, returned)) {
      // The caller expects a promise anyway, so the call can wait for the listener's.
      if (isNativePromise(event.result)) run.promise = event.result
      this.#watch(run)
      event.result = this.#endLater(returned)
    } else if (!isHandedOn) {
      checkReturn(this.#entry, event, returned)
    }
    if (!run) this.#refuse()

    const { result } = event
    // Once the caller has a promise, the listener may yet retry, as in `next().catch(next)`.
    if (isNativePromise(result)) outerAnswers.add(result)
    else this.#isOver = true
    event.resume?.()
    return result
  }

  /** Ends the turn. Whatever its `next()` still runs is given up. */
  giveUp(reason: unknown): void {
    this.#isOver = true
    const run = this.#latest
    // A synchronous listener cannot have seen the end of a promise that next() gave it.
    if (run?.promise && !this.#isAwaited && !this.#outer.event.isAsync) this.#unfinished = [run]
    for (const run of this.#unfinished) this.#abandon(run, reason)
  }

  /** A run gets an event of its own while something else may write to the listener's. */
  #begin(): Run {
    const { event } = this.#outer
    const borrower = event.isAsync ? this.#borrower() : undefined
    const args = borrower?.args ?? event.args
    if (!Array.isArray(args))
      refuse(`${mentionListener(this.#entry, event.name)} must leave an array in args.`)
    if (!(borrower || event.isAbandoned || event.isFinishing))
      return { attempt: this.#attempt, args }
    return { attempt: new Attempt(event.fork(args), this.#outer), args }
  }

  /** The run that is under way on the listener's own event. */
  #borrower(): Run | undefined {
    for (const run of this.#unfinished) if (run.attempt.event === this.#outer.event) return run
    return undefined
  }

  #follow(run: Run, running: Promise<unknown>): Promise<unknown> {
    run.promise = running.then(
      (result) => this.#settle(run, false, result),
      (error: unknown) => this.#settle(run, true, error),
    )
    if (this.#unfinished.length === 0) {
      this.#unfinished = [run]
    } else {
      this.#unfinished = [...this.#unfinished, run]
      // Of several at once the listener awaits one at a time, while another may already fail.
      for (const it of this.#unfinished) ignoreRejection(it.promise)
    }
    return run.promise
  }

  /** Gives what an async `next()` resolves with, or throws what it rejects with. */
  #settle(run: Run, hasFailed: boolean, outcome: unknown): unknown {
    const { attempt } = run
    const { event } = this.#outer
    this.#forget(run)
    if (run.isOvertaken) return event.result
    // Its result may have missed a guard, which still held the event that it began on.
    attempt.throwIfGivenUp()

    const borrower = this.#borrower()
    if (borrower && hasFailed) throw outcome
    if (borrower) {
      borrower.isOvertaken = true
      this.#abandon(borrower, undefined)
    }
    if (hasFailed) event.fail(outcome)
    else if (attempt.event !== event) event.result = outcome
    this.#leave(run)
    if (hasFailed) throw outcome
    return outcome
  }

  /** Notes when the promise of a synchronous method settles. */
  #watch(run: Run): void {
    if (!run.promise) return
    const forget = (): void => this.#forget(run)
    this.#unfinished = [...this.#unfinished, run]
    toPlainPromise(run.promise).then(forget, forget)
  }

  #forget(run: Run): void {
    const runs = this.#unfinished
    this.#unfinished =
      runs.length === 1 && runs[0] === run ? NO_RUNS : runs.filter((it) => it !== run)
  }

  /** Hands the event back to the listener. */
  #leave({ attempt, args }: Run): void {
    const { event } = this.#outer
    if (attempt.event !== event && !attempt.isGivenUp) {
      event.point.traits?.adoptTarget?.(event.target, attempt.event.target)
    }
    event.args = args
    event.enter('around')
    // Those who hold an abandoned event must go on finding its signal aborted.
    if (!event.isAbandoned) event.currentAttempt = this.#attempt
  }

  #abandon(run: Run, reason: unknown): void {
    const wasBorrowing = run.attempt.event === this.#outer.event
    ignoreRejection(run.promise)
    run.attempt.giveUp(reason)
    if (!wasBorrowing) return
    // It may have come as far as a result that no after guard has passed.
    this.#outer.event.dropResult()
    this.#leave(run)
  }

  /** Most async turns leave nothing to wait for or to judge, and `then` is cheaper than `await`. */
  #endAfter(listener: Promise<unknown>): Promise<unknown> {
    return listener.then(
      (verdict) => {
        const { result } = this.#outer.event
        if (
          !this.#latest ||
          this.#unfinished.length > 0 ||
          this.#entry.options.guard ||
          isThenable(result)
        )
          return this.#endLater(verdict)
        this.#isOver = true
        return result
      },
      (error: unknown) => {
        this.giveUp(error)
        throw error
      },
    )
  }

  /** Waits for the listener, then for a `next()` that it did not await: guards may yet refuse. */
  async #endLater(returned: unknown): Promise<unknown> {
    const outer = this.#outer
    this.#isAwaited = true
    try {
      // The await also lets the around listeners of a synchronous call return first.
      if (isPending(outer.event, returned)) returned = await returned
      const run = this.#latest
      if (run && this.#unfinished.includes(run)) await run.promise
      const { event } = outer
      // An earlier run may have left a result on the event that its guards have yet to pass.
      if (event.isAsync) {
        const borrower = this.#borrower()
        if (borrower) await borrower.promise
      } else if (
        (event.isFinishing && event.phase === 'after') ||
        outerAnswers.has(event.result as object)
      ) {
        event.result = run?.promise
      }

      const pending = awaitReturn(this.#entry, outer, returned)
      if (pending) await pending
      if (!run) this.#refuse()
    } catch (error) {
      this.giveUp(error)
      throw error
    }
    const { result } = outer.event
    this.giveUp(undefined)
    return result
  }

  #refuse(): never {
    throw new HooklineError(
      'NEXT_NOT_CALLED',
      `${mentionListener(this.#entry, this.#outer.event.name)} must call next() before it ends, or it would skip the guards. To skip only the body, assign event.result in "before".`,
    )
  }
}
