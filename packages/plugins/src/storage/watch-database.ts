import type { Client } from 'pg'
import { timed, type Connection } from './connection.ts'

export const HEARTBEAT_MS = 5000
const RECONNECT_MS = 500

/**
 * Calls `onChange` for each notification, after each new connection, since some were lost meanwhile,
 * and at each heartbeat, since a pooler may swallow them. Returns what stops it.
 */
export function watchDatabase(
  connection: Connection,
  channel: string,
  onChange: () => void,
): () => Promise<void> {
  let client: Client | undefined
  let reconnection: NodeJS.Timeout | undefined
  let isAnswered = false

  function open(): void {
    const opened = (client = connection.newClient())
    isAnswered = false
    opened.on('error', () => drop(opened))
    opened.on('notification', onChange)
    opened
      .connect()
      .then(() => listen(opened))
      .then(onChange, () => drop(opened))
  }

  async function listen(opened: Client): Promise<void> {
    await opened.query(timed(`listen "${channel}"`))
    if (opened !== client) return
    isAnswered = true
    socketOf(opened).unref()
  }

  function drop(lost: Client): void {
    if (lost !== client) return
    client = undefined
    void end(lost)
    reconnection = setTimeout(open, RECONNECT_MS).unref()
  }

  // A connection that a firewall has forgotten raises no error, so it has to answer each heartbeat.
  const heartbeat = setInterval(() => {
    onChange()
    const asked = client
    if (!asked) return
    if (!isAnswered) return drop(asked)
    isAnswered = false
    listen(asked).catch(() => drop(asked))
  }, HEARTBEAT_MS).unref()

  open()
  return async () => {
    clearInterval(heartbeat)
    clearTimeout(reconnection)
    const last = client
    client = undefined
    if (last) await end(last)
  }
}

const socketOf = (client: Client): { unref(): void } => client as Client & { unref(): void }

/** Waits for the server's goodbye, but not for one that is cut off. */
function end(client: Client): Promise<void> {
  socketOf(client).unref()
  return new Promise((resolve) => {
    // Left half open, a socket would stay for each attempt on a server that has frozen.
    const timer = setTimeout(() => resolve(void client.connection?.stream.destroy()), RECONNECT_MS)
    const done = (): void => resolve(clearTimeout(timer))
    client.end().then(done, done)
  })
}
