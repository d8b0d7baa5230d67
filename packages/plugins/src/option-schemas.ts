// Checks of what the programmer passes. A wiring is checked in check-wiring.ts.
import { EventDispatcher } from '@hookline/core'
import { phases, refuse } from '@hookline/internal'
import { z } from 'zod'
import { isPool } from './storage/connection.ts'

const aFunction = z.custom((it) => typeof it === 'function', 'must be a function')
const aText = z.string().min(1)
const aFlag = z.boolean().optional()

export const aPlugin = z
  .object({
    id: z.string().regex(/^[^\s\p{C}]+$/u, 'must be text without spaces'),
    name: aText,
    description: z.string().optional(),
    config: z.custom(
      (it) => it instanceof z.core.$ZodType,
      'must be a zod 4 schema, such as z.object({})',
    ),
    phases: z.array(z.enum(phases)).min(1).optional(),
    points: z
      .array(z.string().regex(/^[^:]+$/, 'must be a hook point without a phase'))
      .min(1)
      .optional(),
    requestsOnly: aFlag,
    async: aFlag,
    guard: aFlag,
    background: aFlag,
    run: aFunction,
  })
  .refine(
    (it) => !(it.background && (it.guard || it.phases?.includes('around'))),
    'A call must wait for a guard or an around listener: drop "background"',
  )

const aFile = z.union(
  [aText, z.instanceof(URL).refine((it) => it.protocol === 'file:', 'must be a file URL')],
  'must be the path of the wiring file',
)
const aDatabase = z.custom(
  (it) => (typeof it === 'string' ? /^postgres(ql)?:\/\//i.test(it) : isPool(it)),
  'must be a postgres:// URL or a pg Pool',
)
const aSchema = z
  .string()
  .regex(/^[a-z_][a-z\d_]{0,49}$/, 'must be up to 50 lower-case letters, digits and underscores')
const aUrl = z.union([aText, z.instanceof(URL)])

export const pluginsOptions = z
  .strictObject({
    dispatcher: z.instanceof(EventDispatcher),
    file: aFile,
    watch: aFlag,
    database: aDatabase,
    schema: aSchema,
    importFile: aFile,
    required: aFlag,
    plugins: z.array(z.unknown()),
    builtIns: z.union(
      [
        z.literal(false),
        z.strictObject({ secretVariable: aText, jwksUrl: aUrl, log: aFunction }).partial(),
      ],
      'must be false or { secretVariable, jwksUrl, log }',
    ),
  })
  .partial()
  .refine(
    (it) => it.file ?? it.database,
    'Give "file", the path of the wiring file, or "database", a postgres:// URL or a pg Pool',
  )
  .refine(
    (it) => !(it.file && it.database),
    'Give "file" or "database", not both. To start a database from a file, use "importFile"',
  )
  .refine(
    (it) => it.database ?? !(it.schema ?? it.importFile),
    '"schema" and "importFile" need a "database"',
  )
  .refine(
    (it) => !(it.database && it.watch === false),
    'A database is always watched: drop "watch"',
  )

export const saveOptions = z.strictObject({ revision: z.string().optional(), overwrite: aFlag })

export function check(subject: string, value: unknown, schema: z.ZodType): unknown {
  const { data, error } = schema.safeParse(value)
  if (!error) return data
  const texts = error.issues.map(({ path, message }) =>
    path.length > 0 ? `"${path.join('.')}": ${message}` : message,
  )
  refuse(`${subject}: ${texts.join('; ')}.`)
}
