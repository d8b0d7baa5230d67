// The wiring's format in PostgreSQL. Each revision holds the text of a wiring file, with its version.
import type { Connection } from './connection.ts'
import { HEARTBEAT_MS } from './watch-database.ts'

export const HISTORY_LIMIT = 100
/** A process counts as silent after this many seconds, and is forgotten after ten minutes. */
export const SILENCE_SECONDS = (3 * HEARTBEAT_MS) / 1000
const FORGOTTEN = "now() - interval '10 minutes'"
const DIGEST = "sha256(convert_to(document, 'UTF8'))"

export type Statements = Record<
  'latest' | 'append' | 'hasHeld' | 'history' | 'announce' | 'processes' | 'leave',
  string
>

/** `schema` has been checked, and holds nothing that needs escaping. */
export function statementsFor(schema: string): Statements {
  const revisions = `"${schema}".wiring_revisions`
  const processes = `"${schema}".wiring_processes`
  const newestFirst = `from ${revisions} order by number desc`
  return {
    // The text is left out if the caller has it already.
    latest: `select revision, case when ${DIGEST} = $1 then null else document end as document
      ${newestFirst} limit 1`,
    // Of two saves on one base, both want the same number, and the primary key admits one.
    append: `with latest as (select number, ${DIGEST} as digest ${newestFirst} limit 1),
      saved as (
        insert into ${revisions} (number, revision, document)
        select coalesce((select number from latest), 0) + 1, $1, $2
        where $3 or (select digest from latest) is not distinct from $4
        on conflict do nothing returning number)
      select pg_notify($5, '')::text from saved`,
    hasHeld: `select revision from ${revisions} where revision = $1 limit 1`,
    history: `select revision, document, extract(epoch from saved_at)::text as seconds
      ${newestFirst} limit ${HISTORY_LIMIT}`,
    announce: `with forgotten as (
        delete from ${processes} where id in (
          select id from ${processes} where seen_at < ${FORGOTTEN} and id <> $1
          for update skip locked))
      insert into ${processes} (id, name, revision, problem) values ($1, $2, $3, $4)
      on conflict (id) do update set revision = $3, problem = $4, seen_at = now()`,
    processes: `select name, revision, problem, extract(epoch from now() - seen_at)::text as seconds
      from ${processes} where seen_at >= ${FORGOTTEN} and id <> $1`,
    leave: `delete from ${processes} where id = $1`,
  }
}

/** Creates only what is missing, so that a role that may create nothing can use what is there. */
export async function createTables(connection: Connection, schema: string): Promise<void> {
  const [found] = await connection.query<Record<'space' | 'revisions' | 'processes', unknown>>(
    `select to_regnamespace($1)::text as space,
      to_regclass($1 || '.wiring_revisions')::text as revisions,
      to_regclass($1 || '.wiring_processes')::text as processes`,
    [`"${schema}"`],
  )
  // A document is text, since jsonb would sort the keys, whose order decides ties between patterns.
  const missing = [
    !found?.space && `create schema "${schema}"`,
    !found?.revisions &&
      `create table "${schema}".wiring_revisions (
        number integer primary key,
        revision text not null,
        document text not null,
        saved_at timestamptz not null default now())`,
    !found?.processes &&
      `create table "${schema}".wiring_processes (
        id text primary key,
        name text not null,
        revision text not null,
        problem text,
        seen_at timestamptz not null default now())`,
  ].filter(Boolean)
  // Statements that are sent together run as one transaction.
  if (missing.length > 0) await connection.query(missing.join(';'))
}
