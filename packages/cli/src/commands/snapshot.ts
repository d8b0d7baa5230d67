import type { Command } from '../command.ts'
import { NO_LISTENERS } from '../notes.ts'
import { formatSnapshot } from '../snapshot/format.ts'
import { takeSnapshot } from '../snapshot/snapshot.ts'

export const snapshot: Command = async (listings, { tell }) => {
  const runOrder = await listings.runOrder()
  if (runOrder.listeners.length === 0) tell(NO_LISTENERS)
  return { lines: formatSnapshot(takeSnapshot(runOrder)) }
}
