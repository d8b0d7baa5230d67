/** The command behind `npm run bench:faults`. */
import { runFaults, type Outcome } from './run.ts'

const plan = { calls: 10_000, kills: 12 }
console.log(
  `${plan.calls} calls in transactions, every tenth rolled back; ${plan.kills} times SIGKILL for one of three workers; one database restart...`,
)
const setUps = {
  'own connections': {},
  'shared pool': { sharesPool: true },
  serializable: { isSerializable: true },
}
const outcomes: Record<string, Outcome> = {}
for (const [name, setUp] of Object.entries(setUps))
  outcomes[name] = await runFaults({ ...plan, ...setUp })
console.table(outcomes)

const hasPassed = Object.values(outcomes).every(
  ({ committed, lost, phantoms, changedIds, unfinished, crashes }) =>
    committed === plan.calls * 0.9 && lost + phantoms + changedIds + unfinished + crashes === 0,
)
console.log(hasPassed ? 'Every committed job ran, and no rolled-back one did.' : 'FAILED')
process.exitCode = hasPassed ? 0 : 1
