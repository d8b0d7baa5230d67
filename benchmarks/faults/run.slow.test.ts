import { test } from 'vitest'
import { runFaults } from './run.ts'

const KILLS = 3
/** A kill repeats the ten jobs of one worker at most, and the restart those of all three. */
const MOST_DUPLICATES = 10 * (KILLS + 3)

test.concurrent.for([
  ['own connections', {}],
  ['a shared pool on a serializable database', { sharesPool: true, isSerializable: true }],
] as const)(
  'through kills and a restart, every committed job runs and no rolled-back one (%s)',
  { timeout: 240_000 },
  async ([, setUp], { expect }) => {
    const outcome = await runFaults({ calls: 1000, kills: KILLS, ...setUp })
    expect(outcome).toMatchObject({
      committed: 900,
      lost: 0,
      phantoms: 0,
      changedIds: 0,
      unfinished: 0,
      crashes: 0,
    })
    expect(outcome.duplicates).toBeLessThanOrEqual(MOST_DUPLICATES)
  },
)
