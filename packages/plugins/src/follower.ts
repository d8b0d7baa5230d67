import { HooklineError } from '@hookline/core'
import type { WiredProcess } from '@hookline/internal'
import { processName, type Storage } from './storage/storage.ts'
import type { Store } from './store.ts'

/** Takes up what others store. If it cannot, the wiring in force stays, and it says why. */
export class Follower {
  readonly #store: Store
  readonly #storage: Storage
  readonly #report: (error: unknown) => void
  #stopWatching: (() => Promise<void> | void) | undefined
  #problem: string | undefined
  /** What was last reported, so that a lasting fault is told once and not at each heartbeat. */
  #told: string | undefined
  #running: Promise<void> = Promise.resolve()
  #next: Promise<void> | undefined

  constructor(store: Store, storage: Storage, report: (error: unknown) => void) {
    this.#store = store
    this.#storage = storage
    this.#report = report
  }

  get self(): WiredProcess {
    const problem = this.#problem
    return { name: processName(), revision: this.#store.revision, ...(problem && { problem }) }
  }

  start(): Promise<void> {
    this.#stopWatching = this.#storage.watch(() => void this.catchUp())
    return this.catchUp()
  }

  /** Never rejects. Any number of calls during one round share the next. */
  catchUp(): Promise<void> {
    return (this.#next ??= this.#running =
      this.#running.then(() => {
        this.#next = undefined
        return this.#stopWatching && this.#round()
      }))
  }

  async stop(): Promise<void> {
    const stopWatching = this.#stopWatching
    this.#stopWatching = undefined
    await Promise.all([stopWatching?.(), this.#running])
  }

  async #round(): Promise<void> {
    const asError = (error: unknown): Error => error as Error
    const refusal = await this.#store.catchUp().catch(asError)
    this.#problem = refusal?.message
    const silence = await this.#storage.announce(this.self).catch(asError)

    const fault = refusal ? this.#notApplied(refusal) : silence
    const subject = fault ? subjectOf(fault) : undefined
    if (fault && subject !== this.#told) this.#report(fault)
    this.#told = subject
  }

  #notApplied(cause: Error): Error {
    if (isOutage(cause)) return cause
    const message = `This process keeps revision ${this.#store.revision} of the wiring, because it cannot apply the stored one. ${cause.message}`
    return new HooklineError('WIRING_NOT_APPLIED', message, { cause })
  }
}

const isOutage = (error: Error): boolean =>
  error instanceof HooklineError && /^WIRING_(READ|WRITE)_FAILED$/.test(error.code)

/** The words for one outage change as it goes on. */
const subjectOf = (fault: Error): string => (isOutage(fault) ? 'outage' : fault.message)
