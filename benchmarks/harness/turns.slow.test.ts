import { randomUUID } from 'node:crypto'
import { expect, it } from 'vitest'
import { runInProcess } from './process.ts'
import { inTurns } from './turns.ts'

/** Reports when each of its three samples began and ended, on a clock that processes share. */
const sampling = `import process from 'node:process'
const now = () => Number(process.hrtime.bigint())
const batches = []
const batch = () => {
  const start = now()
  while (now() < start + 2e6);
  batches.push(start, now())
}
const timing = { warmUp: 0, longestWarmUp: 0, samples: 3, sample: 0 }
await measure.time({ batch, calls: 1, expected: [undefined] }, timing)
measure.report({ ...batches })`

it('lets processes take their samples one after another', async () => {
  const figures = await inTurns(['a', 'b'].map((it) => () => runInProcess(`test/${it}`, sampling)))
  const moments = figures.flatMap((it, side) => Object.values(it).map((at) => ({ at, side })))
  const order = moments.sort((a, b) => a.at - b.at).map(({ side }) => 'ab'[side])
  expect(order.join('')).toBe('aabbaabbaabb')
})

it('goes on with the others when one fails', async () => {
  const failing = () => runInProcess('test/failing', 'throw new Error("broken")').catch(String)
  const other = () => runInProcess('test/other', 'measure.report({ ns: 1 })')
  expect(await inTurns([failing, other])).toEqual([expect.stringContaining('broken'), { ns: 1 }])
})

it('runs processes at the same time outside a heat, as workers must', async () => {
  const meeting = `import { appendFileSync, statSync } from 'node:fs'
const file = new URL('${randomUUID()}', import.meta.url)
appendFileSync(file, '.')
for (const end = Date.now() + 20_000; statSync(file).size < 2 && Date.now() < end; );
measure.report({ met: statSync(file).size })`
  const figures = await Promise.all(['c', 'd'].map((it) => runInProcess(`test/${it}`, meeting)))
  expect(figures).toEqual([{ met: 2 }, { met: 2 }])
})
