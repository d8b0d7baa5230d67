import { HooklineError, sqlSessionOf, sqlStateOf, TRANSACTION_ABORTED } from '@hookline/internal'

/** A wrapped call, or a function given to `run`. */
export interface Call {
  readonly name: string
  /** The same for every wrapper of one call. */
  readonly identity?: object
  /** Aborts when its caller has stopped waiting for it. */
  readonly signal?: AbortSignal
  /** Resolves with the error that a listener has recovered it from, if any. */
  run(): Promise<{ error: unknown } | undefined>
}

/** One transaction, from its beginning until its outcome is known. */
export class UnitOfWork<Transaction> {
  readonly transaction: Transaction
  readonly outermost: Call
  /** `ending` lasts from the end of the work until the database has answered the `COMMIT`. */
  state: 'open' | 'ending' | 'committed' | 'rolled back' = 'open'
  /** What waits for the commit, in order. */
  readonly callbacks: (() => unknown)[] = []
  /** Resolves when it has committed or rolled back. */
  readonly ended: Promise<void>
  readonly #joined = new Set<Promise<unknown>>()
  #halfDone: HooklineError | undefined
  #announceEnd = (): void => {}

  constructor(transaction: Transaction, outermost: Call) {
    this.transaction = transaction
    this.outermost = outermost
    this.ended = new Promise((resolve) => (this.#announceEnd = resolve))
  }

  /** Runs the outermost call and all that joins it. It resolves only if their work may commit. */
  async work(): Promise<void> {
    try {
      await unlessGivenUp(this.outermost, () =>
        this.#finishCalls().then(() => this.#checkCanCommit()),
      )
    } catch (error) {
      this.end('rolled back')
      throw error
    }
  }

  /** Runs a call inside the outermost. If it does not succeed, nothing may commit. */
  async join(call: Call): Promise<void> {
    const running = unlessGivenUp(call, () => call.run())
    this.#joined.add(running)
    try {
      const recovered = await running
      if (recovered) this.#spoil(call, 'an error listener recovered it', recovered.error)
    } catch (error) {
      this.#spoil(call, 'the error went no further', error)
      throw error
    } finally {
      this.#joined.delete(running)
    }
  }

  end(state: 'committed' | 'rolled back'): void {
    this.state = state
    this.#announceEnd()
  }

  async #finishCalls(): Promise<void> {
    if (await this.outermost.run()) throw new Recovered()
    // A call that was not awaited would else have half of its writes inside the transaction.
    while (this.#joined.size > 0 && !this.#halfDone)
      await Promise.race(this.#joined).catch(() => {})
    if (this.#halfDone) throw this.#halfDone
    if (this.state === 'open') this.state = 'ending'
  }

  #spoil({ name }: Call, what: string, cause: unknown): void {
    this.#halfDone ??= this.#rolledBack(
      `${name} failed inside it and ${what}, so its work is half done. Let the error reach the outermost call, or leave ${name} unwrapped.`,
      cause,
    )
  }

  /** PostgreSQL answers the `COMMIT` of a failed transaction by rolling back, and drivers say nothing. */
  async #checkCanCommit(): Promise<void> {
    const session = sqlSessionOf(this.transaction)
    if (session?.hasEnded) throw endedEarly(this.outermost)
    await session?.query('SELECT 1', []).catch((error: unknown) => {
      // Any other error is another database's dialect, or one that the COMMIT will meet too.
      if (sqlStateOf(error) !== TRANSACTION_ABORTED) return
      throw this.#rolledBack(
        'a statement failed inside it and the error was caught. Let the error reach the outermost call, or put the statement in a savepoint.',
        error,
      )
    })
  }

  #rolledBack(reason: string, cause: unknown): HooklineError {
    const message = `The transaction of ${this.outermost.name} was rolled back: ${reason}`
    return new HooklineError('ROLLED_BACK', message, { cause })
  }
}

/** Makes `begin` roll back for an outermost call that was recovered. No caller sees it. */
export class Recovered extends Error {
  override message = 'The call failed, and an error listener recovered it.'
}

export const endedEarly = ({ name }: Call): HooklineError =>
  new HooklineError(
    'NO_TRANSACTION',
    `The transaction of ${name} ended before its work did. "begin" must call and await the function that it gets. To roll back, throw.`,
  )

/** Stops waiting when the call is given up, so that a body that hangs holds no locks. */
function unlessGivenUp<Result>({ signal }: Call, work: () => Promise<Result>): Promise<Result> {
  if (!signal) return work()
  return new Promise((resolve, reject) => {
    signal.throwIfAborted()
    const giveUp = (): void => reject(signal.reason as Error)
    signal.addEventListener('abort', giveUp)
    void work()
      .then(resolve, reject)
      .finally(() => signal.removeEventListener('abort', giveUp))
  })
}
