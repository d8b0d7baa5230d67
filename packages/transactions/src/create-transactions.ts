import {
  callerOf,
  dispatcher as defaultDispatcher,
  EventDispatcher,
  HooklineError,
  type HookEvent,
  type ListenerOptions,
  type Remover,
} from '@hookline/core'
import {
  aFunction,
  anInstanceOf,
  anObject,
  aPointPattern,
  check,
  checkOptions,
  hasMethods,
  inPhase,
  listOf,
  seamsOf,
  type Rule,
} from '@hookline/internal'
import { Ambient } from './ambient.ts'
import type { Transactions, TransactionsOptions } from './transactions.ts'

const rules: Record<keyof TransactionsOptions<unknown>, Rule> = {
  begin: aFunction,
  dispatcher: anInstanceOf('an EventDispatcher', EventDispatcher),
  queue: ['what `await createQueue()` gives', (value) => hasMethods(value, 'inTransaction')],
}

/**
 * Lets a call, its listeners and all that they call share one transaction, without passing it on.
 *
 * @example
 * ```ts
 * const transactions = createTransactions({ begin: (work) => db.transaction(work) })
 * transactions.wrap(['users.create', 'songs.*'])
 * const connection = () => transactions.current() ?? db
 * ```
 */
export function createTransactions<Transaction>(
  options: TransactionsOptions<Transaction>,
): Transactions<Transaction> {
  checkOptions('createTransactions', options, rules, ['begin'])
  const { begin, queue, dispatcher = defaultDispatcher } = options
  const ambient = new Ambient(begin, queue, (error) => dispatcher.reportError(error))
  seamsOf(dispatcher).backgroundExits.add((start) => ambient.leave(start))

  async function transaction(event: HookEvent, next: () => unknown): Promise<void> {
    const name = `${event.service}.${event.method}`
    await ambient.enter({
      name,
      identity: event.state,
      signal: event.signal,
      async run() {
        await next()
        // An around listener further in has given an attempt up, whose body may still be writing.
        if (event.signal.aborted) throw givenUpInside(name, event.signal.reason)
        return event.error === undefined ? undefined : { error: event.error }
      },
    })
  }

  function wrap(points: string | readonly string[], given: ListenerOptions<never> = {}): Remover {
    const names = [points].flat()
    check('The hook points of transactions.wrap', names, listOf(aPointPattern))
    check('The options of transactions.wrap', given, anObject)
    const { name = 'transaction', source = callerOf(wrap) } = given
    return dispatcher.on(inPhase('around', names), transaction as never, {
      ...(given as ListenerOptions),
      name,
      source,
    })
  }

  async function run<Result>(work: () => Result): Promise<Awaited<Result>> {
    check('The argument of transactions.run', work, aFunction)
    let result: Awaited<Result> | undefined
    await ambient.enter({
      name: `run(${work.name})`,
      run: async () => void (result = await work()),
    })
    return result as Awaited<Result>
  }

  return {
    wrap,
    run,
    current: () => ambient.current(),
    onCommit(callback) {
      check('The argument of transactions.onCommit', callback, aFunction)
      ambient.onCommit(callback)
    },
  }
}

const givenUpInside = (name: string, cause: unknown): HooklineError =>
  new HooklineError(
    'ROLLED_BACK',
    `An attempt at ${name} was given up inside its transaction, so its work is half done. Give the time limit and the retry a higher priority than transactions.wrap().`,
    { cause },
  )
