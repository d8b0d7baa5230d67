import { HooklineError, isNativePromise, isThenable, type AnyFunction } from '@hookline/internal'
import { mentionListener, type ListenerEntry } from '../registry/listener-entry.ts'
import type { CallEvent } from './call-event.ts'

/** One turn of an around listener: the `next` that it gets, and the rules for using it. */
export class Around {
  readonly next: () => unknown
  readonly #entry: ListenerEntry
  readonly #event: CallEvent
  #isEntered = false
  #isOver = false
  /** A synchronous method's caller got a promise, so the listener may yet retry. */
  #hasPromised = false
  /** The attempt that an async call is still running. */
  #running: Promise<unknown> | undefined

  constructor(entry: ListenerEntry, event: CallEvent, runInner: AnyFunction) {
    this.#entry = entry
    this.#event = event
    this.next = () => {
      // The caller has its answer, perhaps that the call failed, so the body must not run now.
      if (this.#isOver) this.#refuse()
      this.#isEntered = true

      const { args } = event
      const leave = (): void => {
        event.args = args
        event.enter('around')
        this.#running = undefined
      }
      event.restart()
      if (event.isAsync)
        return (this.#running = (runInner(...args) as Promise<unknown>).finally(leave))
      try {
        return runInner(...args)
      } finally {
        leave()
      }
    }
  }

  /** Waits for the listener, then for a `next()` that it did not await: guards may yet refuse. */
  async outlast(returned: unknown): Promise<unknown> {
    if (isThenable(returned)) returned = await returned
    await this.#running
    return returned
  }

  /** What the listener said. Handing on the result of `next()`, be it `false`, says nothing. */
  verdict(returned: unknown): unknown {
    return this.#isEntered && returned === this.#event.result ? undefined : returned
  }

  result(): unknown {
    if (!this.#isEntered) this.#refuse()
    this.#hasPromised = isNativePromise(this.#event.result)
    return this.#event.result
  }

  close(): void {
    this.#isOver = !this.#hasPromised
    // A listener that threw has given this attempt up.
    this.#running?.catch(() => {})
  }

  #refuse(): never {
    throw new HooklineError(
      'NEXT_NOT_CALLED',
      `${mentionListener(this.#entry, this.#event.name)} must call next() before it ends, or it would skip the guards. To skip only the body, assign event.result in "before".`,
    )
  }
}
