import { randomBytes } from 'node:crypto'
import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { z } from 'zod'
import { StartupError } from './errors.ts'

export interface Config {
  port: number
  dataDir: string
  databaseUrl: string | undefined
  jwtSecret: string
  debugToken: string
  /** A token that the operator chose is theirs to know, and stays out of the log. */
  debugTokenIsRandom: boolean
  traceChanges: boolean
}

const PORT_RULE = 'must be a whole number from 0 to 65535'

const Environment = z.object({
  PORT: z
    .string()
    .regex(/^\d+$/, PORT_RULE)
    .transform(Number)
    .refine((port) => port <= 65535, PORT_RULE)
    .default(3000),
  DATA_DIR: z.string().default(fileURLToPath(new URL('../data', import.meta.url))),
  DATABASE_URL: z
    .string()
    .regex(/^postgres(ql)?:\/\//, 'must start with postgres://')
    .optional(),
  JWT_SECRET: z.string().min(32, 'must have at least 32 characters').optional(),
  DEBUG_TOKEN: z
    .string()
    .regex(/^[!-~]+$/, 'must be printable ASCII without spaces')
    .optional(),
  TRACE_CHANGES: z.stringbool('must be true or false').default(false),
})

/** Reads the settings from environment variables. An empty variable counts as unset. */
export function readConfig(env: NodeJS.ProcessEnv): Config {
  const given = Object.fromEntries(Object.entries(env).filter(([, value]) => value !== ''))
  const { data, error } = Environment.safeParse(given)
  if (error) {
    const faults = error.issues.map(({ path, message }) => `${path.join('.')} ${message}.`)
    throw new StartupError(faults.join('\n'))
  }
  return {
    port: data.PORT,
    dataDir: resolve(data.DATA_DIR),
    databaseUrl: data.DATABASE_URL,
    jwtSecret: data.JWT_SECRET ?? randomSecret(),
    debugToken: data.DEBUG_TOKEN ?? randomSecret(),
    debugTokenIsRandom: data.DEBUG_TOKEN === undefined,
    traceChanges: data.TRACE_CHANGES,
  }
}

function randomSecret(): string {
  return randomBytes(32).toString('base64url')
}
