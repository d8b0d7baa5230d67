import { runInProcess } from '../harness/process.ts'
import type { Cell, Options } from '../harness/suite.ts'
import { timing } from '../harness/timing.ts'
import { expectedSum, lines, times, type Application, type Shape } from './application.ts'

/** One way to implement the application. */
export interface Side {
  /** The last part of its cells' names. */
  name: string
  title: string
  /** It generates no code, so it gets less time. */
  brief?: boolean
  /** Whether it can do the job. Default: it can. */
  supports?(shape: Shape): boolean
  /** The name of a function in the source that each batch is to be passed through. */
  wrapBatch?: string
  /** For Node. */
  flags?: string[]
  /** Source that declares an instance of each service, with its listeners. */
  source(app: Application): string
}

const CALLS_PER_BATCH = 8192
const SEEDS = 3

/** For each method. */
export const WARM_UP_CALLS = 25_000

/** A side's source, then `callAll(first, rounds)`, and `work` for `measure`. */
export function program(app: Application, side: Side): string {
  const rounds = CALLS_PER_BATCH / app.methods
  const expected = times(SEEDS, (seed) => expectedSum(app, seed, rounds))
  return `${side.source(app)}

${app.async}function callAll(first, rounds) {
  let sum = 0
  for (let input = first; input < first + rounds; input++) {
${lines(app.points, (it) => `    sum = (sum + ${app.await}${it.service}.${it.name}(input)) | 0`)}
  }
  return sum
}
const work = {
  batch: ${side.wrapBatch ?? ''}((seed) => callAll(seed, ${rounds})),
  calls: ${CALLS_PER_BATCH},
  expected: [${expected}],
  warmUpCalls: ${WARM_UP_CALLS * app.methods},
}
`
}

/** Measures `ns`, the time of a call once warm. */
export function timedCell(
  suite: string,
  name: string,
  app: Application,
  side: Side,
  options: Options,
  processes = 1,
): Cell {
  const length = JSON.stringify(timing(options, side.brief ? 'brief' : 'full'))
  const end = `measure.report({ ns: await measure.time(work, ${length}) })`
  return {
    name,
    heat: name.replace(/[^/]*$/, 'sides'),
    run: () =>
      runInProcess(`${suite}/${name}`, program(app, side) + end, { processes, flags: side.flags }),
  }
}

export function able(sides: Side[], shape: Shape): Side[] {
  return sides.filter((side) => side.supports?.(shape) ?? true)
}

/** Such as `sync/64/5`. */
export function nameOf({ mode, methods, listeners }: Shape): string {
  return `${mode}/${methods}/${listeners}`
}

/** Such as "sync, 64 methods, 5 + 5". */
export function titleOf({ mode, methods, listeners }: Shape): string {
  const count = methods === 1 ? '1 method' : `${methods} methods`
  const listening = listeners === 0 ? 'no listeners' : `${listeners} + ${listeners}`
  return mode === 'awaited'
    ? `async, ${count}, ${listening} async`
    : `${mode}, ${count}, ${listening}`
}
