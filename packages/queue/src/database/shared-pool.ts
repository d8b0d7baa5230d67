// The application's own pg.Pool. Its jobs may fill it, and their heartbeats must still get through.
import { prototypesFrom } from '@hookline/internal'
import type { Pool, PoolConfig } from 'pg'
import type { Server } from './isolation.ts'

/** One is for heartbeats while the other runs a slow statement of pg-boss's maintenance. */
const SPARE_CONNECTIONS = 2

/** Each statement goes to the pool that `choose` gives at that moment. */
export const serverOn = (choose: () => Pool): Server => ({
  executeSql: (text, values) => choose().query(text, values),
  beginTransaction: () => begin(choose()),
})

/** A small pool with the settings and the `connect` listeners of `pool`. It connects on first use. */
export function spareOf(pool: Pool): Pool | undefined {
  const { options, Client } = pool as Partial<Pool> & { Client?: PoolConfig['Client'] }
  if (!options) return undefined
  // pg's own class, as the constructor of a subclass may take other arguments.
  const base = prototypesFrom(pool)
    .filter((it) => Object.hasOwn(it, 'connect'))
    .at(-1)
  const spare = new (base?.constructor as typeof Pool)({
    ...options,
    // pg hides it from a spread.
    password: options.password,
    Client,
    min: 0,
    max: SPARE_CONNECTIONS,
    allowExitOnIdle: true,
  })
  return spare.on('connect', (client) => pool.emit('connect', client))
}

/** Whether a statement would have to wait until the application gives a connection back. */
export const isFull = ({ options, totalCount, idleCount, waitingCount }: Pool): boolean =>
  totalCount - idleCount + waitingCount >= options.max

async function begin(pool: Pool): ReturnType<Server['beginTransaction']> {
  const client = await pool.connect()
  // A lost connection fails the statement too, and an 'error' that nobody hears ends the process.
  const ignore = (): void => {}
  client.on('error', ignore)
  const release = (isBroken: boolean): void => client.off('error', ignore).release(isBroken)
  try {
    await client.query('BEGIN')
  } catch (error) {
    release(true)
    throw error
  }
  return {
    db: { executeSql: (text, values) => client.query(text, values) },
    commit: () => client.query('COMMIT').then(() => release(false)),
    // Closing the connection rolls back, and cannot hang. pool.query() does the same on a failure.
    rollback: async () => release(true),
  }
}
