import fc from 'fast-check'
import { expect, test } from 'vitest'
import { programs } from './testing/generator.ts'
import { createLibrary } from './testing/library.ts'
import { createModel } from './testing/model.ts'
import { run } from './testing/runner.ts'

// To search further: RANDOM_PROGRAMS=100000 RANDOM_SEED=7 npx vitest run random-programs
const numRuns = Number(process.env.RANDOM_PROGRAMS ?? 500)
const seed = Number(process.env.RANDOM_SEED ?? 1)
const timeout = 30_000 + numRuns * 100

const situations = [
  ...['sync returns', 'sync throws', 'async resolves', 'async rejects'],
  ...['promised resolves', 'promised rejects', 'promised throws'],
  ...['around', 'before', 'after', 'error'].flatMap((phase) =>
    ['result', 'promiseResult', 'throw', 'add', 'remove', 'call'].map(
      (action) => `${action} in ${phase}`,
    ),
  ),
  ...['before', 'after', 'error'].flatMap((phase) => [
    `stop in ${phase}`,
    `rejectResult in ${phase}`,
  ]),
  ...['setArg', 'pushArg', 'popArg', 'assignArgs'].flatMap((action) => [
    `${action} in around`,
    `${action} in before`,
  ]),
  ...['handler in before', 'wrapHandler in before', 'setError in error'],
  ...['once', 'when', 'subscribed', 'target', 'a second dispatcher', 'a background failure'],
  ...['false from a guard listener', 'false from a plain listener'],
  ...[
    'error from a guard listener',
    'error from a plain listener',
    'builder from a plain listener',
  ],
  'RangeError: an argument from a guard listener',
  ...['an attempt that is given up', 'an attempt that ends in time'],
  ...['after of an attempt that was given up', 'error of an attempt that was given up'],
  ...['a retry that succeeds', 'next() never called', 'a promise in a synchronous call'],
  ...['an awaited listener in async', 'an awaited listener in promised'],
]

test('random programs behave on both paths as on the model', { timeout }, async () => {
  const reached = new Set<string>()
  const agree = fc.asyncProperty(programs, async (program) => {
    const expected = await run(program, createModel)
    for (const situation of expected.reached) reached.add(situation)
    for (const options of [{ compile: false }, {}]) {
      const actual = await run(program, (surroundings) => createLibrary(surroundings, options))
      expect(actual, `with options ${JSON.stringify(options)}`).toEqual(expected)
    }
  })
  await fc.assert(agree, { seed, numRuns })

  const missed = situations.filter((situation) => !reached.has(situation))
  expect(missed, 'situations that no program reached').toEqual([])
})
