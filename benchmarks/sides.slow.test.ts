import { describe, expect, it } from 'vitest'
import { application, type Application } from './calls/application.ts'
import { hookline, loop } from './calls/hookline.ts'
import { byHand, emitters, emitterSide, feathers, tapable } from './calls/peers.ts'
import { able, program, type Side } from './calls/program.ts'
import { rewrites } from './calls/rewrites.ts'
import { eventCases, featureCases } from './features/cases.ts'
import { runInProcess } from './harness/process.ts'
import * as typical from './typical/sides.ts'

const sides = [hookline, loop, byHand, tapable, feathers, ...emitters.map(emitterSide)]

/** Runs one batch of calls, which is checked as every batch of a benchmark is. */
function runOnce(name: string, source: string): Promise<unknown> {
  const end = 'await measure.repeat(work, 0)\nmeasure.report({ calls: work.calls })'
  return runInProcess(`test/${name}`, source + end)
}

const shaped = (['sync', 'async', 'awaited'] as const).map((mode) => {
  const app = application({ mode, methods: 16, listeners: 2 })
  return { name: mode, app, sides: [...able(sides, app), ...(mode === 'async' ? rewrites : [])] }
})
const cases = [...shaped, { name: 'typical', ...typical }, ...featureCases, ...eventCases].flatMap(
  ({ name, app, sides }) =>
    sides.map((side): [string, Application, Side] => [`${name}/${side.name}`, app, side]),
)

describe.concurrent('a side', () => {
  it.each(cases)('computes the right value: %s', async (name, app, side) => {
    expect(await runOnce(name, program(app, side))).toEqual({ calls: 8192 })
  })
})

describe.concurrent('a wrong value', () => {
  const app = application({ mode: 'sync', methods: 1, listeners: 2 })
  const faults: Record<string, (registrations: string[]) => string[]> = {
    'skips a before listener': (all) => all.slice(1),
    'skips an after listener': (all) => all.slice(0, -1),
    'runs a listener twice': (all) => [...all, ...all.slice(-1)],
    'runs listeners out of order': (all) => all.toReversed(),
  }

  it.each(Object.entries(faults))('fails the run if a side %s', async (name, fault) => {
    const source = program(app, hookline).replace(
      /(^dispatcher\.on.*\n)+/m,
      (all) => `${fault(all.trim().split('\n')).join('\n')}\n`,
    )
    await expect(runOnce(name, source)).rejects.toThrow(/Wrong value: got -?\d+, expected/)
  })

  it('fails the run if a cell reports nothing', async () => {
    await expect(runInProcess('test/silent', '')).rejects.toThrow('without calling measure.report')
  })
})
