/**
 * One database transaction around a call and all that it calls.
 *
 * @module
 */

export { createTransactions } from './create-transactions.ts'
export type { Begin, Transactions, TransactionsOptions } from './transactions.ts'
