import type {
  CheckedName,
  EventDispatcher,
  EventOf,
  ListenerOptions,
  Remover,
} from '@hookline/core'

/** `Point` itself, unless it misspells a method of a declared service: then the names it could be. */
type Wrappable<Point extends string> =
  `around:${Point}` extends CheckedName<`around:${Point}`>
    ? Point
    : WithoutPhase<CheckedName<`around:${Point}`>>

type WithoutPhase<Name> = Name extends `around:${infer Point}` ? Point : never

/**
 * Opens a transaction and calls `work` with it. It commits if `work` resolves, and rolls back if it
 * rejects. Return what `work` gave, as ORMs do: the type of the transaction is inferred from that.
 */
export type Begin<Transaction> = (
  work: <Opened>(transaction: Opened) => Promise<{ transaction: Opened }>,
) => PromiseLike<{ transaction: Transaction } | void>

/** Options of {@link createTransactions}. */
export interface TransactionsOptions<Transaction> {
  /** Runs a function in a new transaction, such as `(work) => db.transaction(work)`. */
  begin: Begin<Transaction>
  /** The dispatcher to listen on. Defaults to the one that `hookline` exports. */
  dispatcher?: EventDispatcher
  /** A queue from `hookline/queue`, whose jobs are then stored in the same transaction. */
  queue?: { inTransaction(transaction: never, work: () => Promise<void>): Promise<unknown> }
}

/** The transactions of one database. {@link createTransactions} makes them. */
export interface Transactions<Transaction> {
  /**
   * Runs each call of these hook points in a transaction, with its listeners. The outermost call
   * opens the transaction, and the calls inside it join.
   *
   * @param points - Names or patterns without a phase, such as `songs.*`.
   * @returns A function that removes the around listeners that this adds.
   */
  wrap<const Point extends string>(
    this: void,
    points: Wrappable<Point> | readonly Wrappable<Point>[],
    options?: Omit<ListenerOptions<NoInfer<EventOf<`around:${Point}`>>>, 'background'>,
  ): Remover

  /** Runs any function as {@link wrap} runs a call, and gives its result. */
  run<Result>(this: void, work: () => Result): Promise<Awaited<Result>>

  /**
   * The transaction of the running code. There is none outside a wrapped call, in a background
   * listener, and after the commit. In code that outlives a rollback this throws `NO_TRANSACTION`.
   */
  current(this: void): Transaction | undefined

  /**
   * Runs `callback` after the commit and before the outermost call returns, and never after a
   * rollback. With no transaction to wait for, it starts at once. Its failure goes to `onError`.
   */
  onCommit(this: void, callback: () => unknown): void
}
