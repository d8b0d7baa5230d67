import { expect, test } from 'vitest'
import { runFaults } from './run.ts'

test('through kills and a restart, every committed job runs and no rolled-back one', async () => {
  expect(await runFaults({ calls: 1000, kills: 3 })).toMatchObject({
    committed: 900,
    lost: 0,
    phantoms: 0,
    changedIds: 0,
    unfinished: 0,
    crashes: 0,
  })
}, 240_000)
