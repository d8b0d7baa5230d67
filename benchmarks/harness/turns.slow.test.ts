import { expect, it } from 'vitest'
import { runInProcess } from './process.ts'

/** Reports when each of its three samples began and ended, on a clock that processes share. */
const sampling = `const now = () => Number(process.hrtime.bigint())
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
  const figures = await Promise.all(['a', 'b'].map((it) => runInProcess(`test/${it}`, sampling)))
  const moments = figures.flatMap((it, side) => Object.values(it).map((at) => ({ at, side })))
  const order = moments.sort((a, b) => a.at - b.at).map(({ side }) => 'ab'[side])
  expect(order.join('')).toBe('aabbaabbaabb')
})

it('goes on with the others when one fails', async () => {
  const failing = runInProcess('test/failing', 'throw new Error("broken")')
  const other = runInProcess('test/other', 'measure.report({ ns: 1 })')
  await expect(failing).rejects.toThrow('broken')
  expect(await other).toEqual({ ns: 1 })
})
