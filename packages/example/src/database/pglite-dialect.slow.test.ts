import { PGlite } from '@electric-sql/pglite'
import { Kysely, sql } from 'kysely'
import { expect, onTestFinished, test } from 'vitest'
import { pgliteDialect } from './pglite-dialect.ts'

test('a rollback undoes its own writes and not those made alongside it', async () => {
  const db = new Kysely({ dialect: pgliteDialect(new PGlite()) })
  onTestFinished(() => db.destroy())
  const insert = (note, session) => sql`insert into notes values (${note})`.execute(session)
  await sql`create table notes (note text)`.execute(db)

  let alongside
  const failing = db.transaction().execute(async (transaction) => {
    await insert('rolled back', transaction)
    alongside = Promise.all([
      insert('plain', db),
      db.transaction().execute((other) => insert('committed', other)),
    ])
    await insert('rolled back too', transaction)
    await sql`select 1 / 0`.execute(transaction)
  })
  await expect(failing).rejects.toThrow('division by zero')
  await alongside

  const { rows } = await sql`select note from notes order by note`.execute(db)
  expect(rows).toEqual([{ note: 'committed' }, { note: 'plain' }])
})
