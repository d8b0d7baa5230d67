import { HooklineError } from '@hookline/core'
import type { Connection } from './database/connection.ts'
import { attempt } from './database/failure.ts'
import type { Definition } from './options.ts'
import { Pending } from './pending.ts'
import type { RunJob } from './run-job.ts'
import { keepSweeping, work, type Drain } from './workers.ts'

/** Holds the connection and the workers. Starts and stops take turns, however they overlap. */
export class Lifecycle {
  readonly #open: () => Promise<Connection>
  readonly #runJob: RunJob
  readonly #report: (error: unknown) => void
  /** Each listener, with its workers while this process works. */
  readonly #listeners = new Map<Definition, Promise<Drain> | undefined>()
  readonly #draining = new Pending()
  readonly #statements = new Pending()
  #connection: Connection | undefined
  #stopSweeping: Drain | undefined
  #turn: Promise<unknown> = Promise.resolve()

  constructor(open: () => Promise<Connection>, runJob: RunJob, report: (error: unknown) => void) {
    this.#open = open
    this.#runJob = runJob
    this.#report = report
  }

  async open(): Promise<Connection> {
    return (this.#connection ??= await this.#open())
  }

  /** Runs `task` on the connection, which stays open until it is done. */
  use<Result>(action: string, task: (connection: Connection) => Promise<Result>): Promise<Result> {
    const connection = this.#connection
    if (connection) return this.#statements.add(attempt(action, () => task(connection)))
    const message = `The queue cannot ${action}, as it was stopped. Call stop() after the last call that needs it.`
    return Promise.reject(new HooklineError('QUEUE_STOPPED', message))
  }

  async add(definition: Definition): Promise<void> {
    const connection = this.#stopSweeping && this.#connection
    const workers = connection && work(connection, definition, this.#runJob)
    this.#listeners.set(definition, workers)
    await workers
  }

  remove(definition: Definition): void {
    this.#dismiss(definition)
    this.#listeners.delete(definition)
  }

  start(): Promise<void> {
    return this.#inTurn(async () => {
      const connection = await this.open()
      if (this.#stopSweeping) return
      this.#stopSweeping = keepSweeping(connection, this.#report)
      await Promise.all([...this.#listeners.keys()].map((it) => this.add(it)))
    })
  }

  stop(): Promise<void> {
    return this.#inTurn(async () => {
      if (this.#stopSweeping) void this.#draining.add(this.#stopSweeping())
      this.#stopSweeping = undefined
      for (const definition of this.#listeners.keys()) this.#dismiss(definition)
      // The connection outlasts the jobs, which may store jobs of their own.
      await this.#draining.settled()
      const connection = this.#connection
      this.#connection = undefined
      await this.#statements.settled()
      await connection?.close()
    })
  }

  #dismiss(definition: Definition): void {
    const workers = this.#listeners.get(definition)
    if (!workers) return
    this.#listeners.set(definition, undefined)
    void this.#draining.add(workers.then((drain) => drain()))
  }

  #inTurn(step: () => Promise<void>): Promise<void> {
    const done = this.#turn.then(step)
    this.#turn = done.catch(() => {})
    return done
  }
}
