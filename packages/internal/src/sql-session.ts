// How to reach the connection behind the transaction of a driver or an ORM. Each is known by its
// shape, so none of them is imported.
import type { Any } from './functions.ts'

/** What stands behind an object that was given as a transaction. */
export interface SqlSession {
  /** Runs one statement, with `$1` for the first value, and gives its rows. */
  query(text: string, values: unknown[]): Promise<unknown[]>
  /** It is a pool, or an ORM on one, so that each statement would commit on its own. */
  isWhole?: boolean
  /** Its library says that it has committed or rolled back. */
  hasEnded?: boolean
}

export const hasMethods = (value: unknown, ...names: string[]): boolean =>
  names.every((name) => typeof (value as Record<string, unknown> | null)?.[name] === 'function')

export const isPool = (value: unknown): boolean =>
  hasMethods(value, 'query', 'connect') && 'totalCount' in (value as object)

export const isPglite = (value: unknown): boolean => hasMethods(value, 'exec', 'transaction')

/** Several of them also have a `query` of their own kind, so the plain one comes last. */
const libraries: Record<string, (it: Any) => SqlSession | false | undefined> = {
  prisma: (it) =>
    hasMethods(it, '$queryRawUnsafe') && {
      query: rowsOf((text, values) => it.$queryRawUnsafe(text, ...values)),
      isWhole: hasMethods(it, '$connect'),
    },

  pgBoss: (it) =>
    hasMethods(it, 'executeSql') && {
      query: rowsOf((text, values) => it.executeSql(text, values)),
    },

  kysely: (it) =>
    hasMethods(it, 'executeQuery') && {
      query: rowsOf((sql, parameters) =>
        it.executeQuery({ sql, parameters, query: { kind: 'RawNode' }, queryId: { queryId: '' } }),
      ),
      isWhole: it.isTransaction !== true,
      hasEnded: it.isCommitted === true || it.isRolledBack === true,
    },

  knex: (it) =>
    hasMethods(it, 'raw', 'queryBuilder') && {
      query: rowsOf((text, values) => it.raw(...withQuestionMarks(text, values))),
      isWhole: it.isTransaction !== true,
      hasEnded: it.isCompleted?.() === true,
    },

  drizzle: (it) => hasMethods(it, 'execute', 'select') && sqlSessionOf(it.session?.client),

  // Until begin() it has no transaction, and then its own connection answers, from outside one.
  mikroOrm: (it) =>
    hasMethods(it, 'getTransactionContext', 'getConnection') &&
    (sqlSessionOf(it.getTransactionContext()) ?? {
      query: rowsOf((text, values) =>
        it.getConnection().execute(...withQuestionMarks(text, values)),
      ),
    }),

  sequelize: (it) =>
    hasMethods(it.sequelize, 'query') &&
    hasMethods(it, 'afterCommit') && {
      query: rowsOf((text, bind) =>
        it.sequelize.query(text, { transaction: it, bind, type: 'SELECT' }),
      ),
      hasEnded: Boolean(it.finished),
    },

  postgresJs: (it) =>
    hasMethods(it, 'unsafe') && {
      query: rowsOf((text, values) => it.unsafe(text, values)),
      isWhole: hasMethods(it, 'end'),
    },

  // pg, PGlite, TypeORM's manager and query runner, and a user's own wrapper.
  plain: (it) =>
    hasMethods(it, 'query') && {
      query: rowsOf((text, values) => it.query(text, values)),
      isWhole: isPool(it) || isPglite(it) || isWholeTypeOrm(it) || isWholeSequelize(it),
      hasEnded: it.closed === true || (it.queryRunner ?? it).isReleased === true,
    },
}

/** The answer holds for this moment only: a transaction begins and ends under the same object. */
export function sqlSessionOf(transaction: unknown): SqlSession | undefined {
  if (Object(transaction) !== transaction) return undefined
  for (const recognise of Object.values(libraries)) {
    const session = recognise(transaction)
    if (session) return session
  }
  return undefined
}

/** The SQLSTATE of a statement in a transaction that has failed, and can only roll back. */
export const TRANSACTION_ABORTED = '25P02'

/** The SQLSTATE of a driver's error. Prisma has a code of its own, and quotes the database's. */
export function sqlStateOf(error: unknown): unknown {
  const { code, meta } = Object(error) as Any
  return meta?.code ?? meta?.driverAdapterError?.cause?.originalCode ?? code
}

const isWholeTypeOrm = (it: Any): boolean =>
  hasMethods(it, 'getRepository', 'createQueryBuilder') && !it.queryRunner

const isWholeSequelize = (it: Any): boolean => hasMethods(it, 'getQueryInterface')

/** Gives every library the same answer and the same errors: the rows, and those of the driver. */
function rowsOf(run: (text: string, values: unknown[]) => unknown): SqlSession['query'] {
  return async (text, values) => {
    try {
      const result: Any = await run(text, values)
      return Array.isArray(result) ? result : (result?.rows ?? [])
    } catch (error) {
      // The wrappers of TypeORM, Sequelize and Drizzle hold the values, which would end up in logs.
      const { driverError, original, params, cause } = Object(error) as Any
      if (original) Reflect.deleteProperty(original, 'parameters')
      throw driverError ?? original ?? (params && cause) ?? error
    }
  }
}

function withQuestionMarks(text: string, values: unknown[]): [text: string, values: unknown[]] {
  const numbers = [...text.matchAll(/\$(\d+)/g)].map(([, number]) => Number(number))
  const marked = text.replaceAll('?', '\\?').replace(/\$\d+/g, '?')
  return [marked, numbers.map((number) => values[number - 1])]
}
