import { createHash, randomUUID } from 'node:crypto'
import { HooklineError } from '@hookline/core'
import type { Rollout, WiredProcess } from '@hookline/internal'
import type { Wiring, WiringRevision } from '../types/wiring.ts'
import type { Connection } from './connection.ts'
import { decode, type Document } from './file-format.ts'
import type { Storage, Write } from './storage.ts'
import { createTables, SILENCE_SECONDS, statementsFor, type Statements } from './tables.ts'
import { watchDatabase } from './watch-database.ts'

const digestOf = (bytes: Buffer | undefined): Buffer | null =>
  bytes ? createHash('sha256').update(bytes).digest() : null

/** A wiring in PostgreSQL, with its earlier revisions and the processes that follow it. */
export class DatabaseStorage implements Storage {
  readonly name: string
  readonly #connection: Connection
  readonly #schema: string
  readonly #channel: string
  readonly #sql: Statements
  /** Its row among the processes. Containers share names, and threads a process id. */
  readonly #id = randomUUID()
  #lastRead: Buffer | undefined
  #isAnnounced = false
  #isClosed = false

  constructor(connection: Connection, schema: string) {
    this.name = `${schema}.wiring_revisions`
    this.#connection = connection
    this.#schema = schema
    this.#channel = `${schema}_wiring`
    this.#sql = statementsFor(schema)
  }

  async prepare(): Promise<void> {
    const create = (): Promise<void> => createTables(this.#connection, this.#schema)
    // Of two processes that make the tables at once, one fails. By then they are there.
    await create()
      .catch(create)
      .catch((cause: unknown) => {
        throw failure('WIRING_READ_FAILED', `${this.name} cannot be opened`, cause)
      })
  }

  async read(): Promise<Buffer | undefined> {
    return (await this.#latest())?.bytes
  }

  /** Nobody can open a row at a line, so a source is the table's name alone. */
  decode(bytes: Buffer): Document {
    return { ...decode(bytes, this.name), sourceOf: () => this.name }
  }

  async write(write: Write): Promise<void> {
    write.confirm()
    while (!(await this.#append(write))) {
      if (write.overwrite) continue
      throw new HooklineError(
        'WIRING_CONFLICT',
        'Nothing was saved: this process was behind the wiring in the database. Read the wiring again, and redo your changes. If this process cannot apply the stored wiring, save from one that can, or with "overwrite".',
      )
    }
    write.enforce()
  }

  gone(): Error {
    return new HooklineError(
      'WIRING_CONFLICT',
      `Nothing was loaded: ${this.name} was emptied since it was loaded. Restore it, or save with "overwrite" to write it anew.`,
    )
  }

  async hasHeld(revision: string): Promise<boolean> {
    return (await this.#select(this.#sql.hasHeld, [revision])).length > 0
  }

  async history(): Promise<WiringRevision[]> {
    const rows = await this.#select<'revision' | 'document' | 'seconds'>(this.#sql.history)
    return rows.flatMap(({ revision, document, seconds }) => {
      try {
        const wiring = this.decode(Buffer.from(document)).wiring as Wiring
        return [{ revision, savedAt: new Date(Number(seconds) * 1000), wiring }]
      } catch {
        // A revision in a later format must not hide those that this release can restore.
        return []
      }
    })
  }

  watch(onChange: () => void): () => Promise<void> {
    return watchDatabase(this.#connection, this.#channel, onChange)
  }

  async announce({ name, revision, problem }: WiredProcess): Promise<void> {
    this.#isAnnounced = true
    await this.#connection
      .query(this.#sql.announce, [this.#id, name, revision, problem])
      .catch((cause: unknown) => {
        throw failure('WIRING_WRITE_FAILED', 'This process cannot record its revision', cause)
      })
  }

  async rollout(self: WiredProcess): Promise<Rollout> {
    const [latest, rows] = await Promise.all([
      this.#latest(),
      this.#select<'name' | 'revision' | 'problem' | 'seconds'>(this.#sql.processes, [this.#id]),
    ])
    const others = rows.map(({ name, revision, problem, seconds }) => ({
      name,
      revision,
      ...(problem && { problem }),
      ...(Number(seconds) > SILENCE_SECONDS && { silentFor: Math.round(Number(seconds)) }),
    }))
    const processes = [self, ...others].sort((a, b) => a.name.localeCompare(b.name))
    return { storage: 'database', revision: latest?.revision, processes }
  }

  async close(): Promise<void> {
    this.#isClosed = true
    // During an outage the row stays, until other processes forget it.
    if (this.#isAnnounced) await this.#connection.query(this.#sql.leave, [this.#id]).catch(() => {})
    await this.#connection.close()
  }

  async #latest(): Promise<{ revision: string; bytes: Buffer | undefined } | undefined> {
    const known = this.#lastRead
    const [row] = await this.#select<'revision' | 'document'>(this.#sql.latest, [digestOf(known)])
    if (!row) return undefined
    this.#lastRead = row.document === null ? known : Buffer.from(row.document)
    return { revision: row.revision, bytes: this.#lastRead }
  }

  async #append({ revision, bytes, overwrite, base }: Write): Promise<boolean> {
    this.#refuseIfClosed()
    const values = [revision, bytes.toString(), overwrite, digestOf(base), this.#channel]
    try {
      return (await this.#connection.query(this.#sql.append, values)).length > 0
    } catch (cause) {
      const problem =
        'The database did not confirm the save. If it was stored all the same, every process will take it up'
      throw failure('WIRING_WRITE_FAILED', problem, cause)
    }
  }

  async #select<Column extends string>(
    text: string,
    values?: unknown[],
  ): Promise<Record<Column, string>[]> {
    this.#refuseIfClosed()
    return this.#connection.query<Record<Column, string>>(text, values).catch((cause: unknown) => {
      throw failure('WIRING_READ_FAILED', `${this.name} cannot be read`, cause)
    })
  }

  #refuseIfClosed(): void {
    if (!this.#isClosed) return
    throw new HooklineError(
      'PLUGINS_CLOSED',
      'These plugins have left their database. Call close() only after their last use.',
    )
  }
}

function failure(code: string, problem: string, cause: unknown): HooklineError {
  // When every address of a host refuses, Node's error has a code and no message.
  const { message, code: reason } = cause as NodeJS.ErrnoException
  const cure = 'Check the database, its address and the privileges of its user.'
  return new HooklineError(code, `${problem} (${message || reason}). ${cure}`, { cause })
}
