// A check and an insert are two statements, and other code can send its ROLLBACK between them.
// So the insert itself makes sure that it runs in the transaction of the statement before it.
import type { SqlSession } from '@hookline/internal'

/** Outside a transaction, each statement gets another. */
const TRANSACTION_ID = 'pg_current_xact_id()::text'
/** Where pg-boss's insert reads its jobs. */
const JOBS = /(?<=json_to_recordset\()[^()]+/

/** Runs pg-boss's insert and gives its rows. With no open transaction it stores and gives none. */
export async function insertIfOpen(
  session: SqlSession,
  text: string,
  values: unknown[],
): Promise<unknown[]> {
  const id = await transactionIdOf(session)
  if (JOBS.test(text)) {
    const isOpen = `${TRANSACTION_ID} = $${values.length + 1}`
    const guarded = text.replace(JOBS, (jobs) => `CASE WHEN ${isOpen} THEN ${jobs} END`)
    return session.query(guarded, [...values, id])
  }
  // A later pg-boss may write it another way.
  return id === (await transactionIdOf(session)) ? session.query(text, values) : []
}

async function transactionIdOf(session: SqlSession): Promise<unknown> {
  const [row] = await session.query(`SELECT ${TRANSACTION_ID} AS id`, [])
  return Object.values(row ?? {})[0]
}
