// The steps that explain a call: where it failed, what it waits for, and where its time went.
import type { TracedCall, TracedStep } from '@hookline/debug-protocol'
import { rowsOf, type WaterfallRow } from './call-tree.ts'

export type Culprit = WaterfallRow & { step: TracedStep }

const stepsOf = (call: TracedCall): Culprit[] =>
  rowsOf(call).filter((row): row is Culprit => !!row.step)

/** The steps that ran in an around listener's `next()`. */
function enclosedBy({ call: { steps }, step }: Culprit): TracedStep[] {
  if (step.phase !== 'around') return []
  const later = steps.slice(steps.indexOf(step) + 1)
  const end = later.findIndex(({ depth }) => depth <= step.depth)
  return later.slice(0, end < 0 ? undefined : end).filter(({ depth }) => depth === step.depth + 1)
}

/** What a step has waited for, of all that the trace knows. */
const partsOf = (row: Culprit): (TracedStep | TracedCall)[] => [
  ...enclosedBy(row).filter(({ listener }) => !listener?.background),
  ...row.step.calls,
]

const hasFailed = ({ outcome }: TracedStep | TracedCall): boolean =>
  outcome === 'threw' || outcome === 'refused'

/** The steps in which a failure began, without those that it only passed through. */
export function failuresOf(call: TracedCall): Culprit[] {
  return stepsOf(call).filter((row) => {
    const { error } = row.step
    const isCause = (part: TracedStep | TracedCall): boolean =>
      hasFailed(part) &&
      (!part.error || (part.error.name === error?.name && part.error.source === error.source))
    return hasFailed(row.step) && !(error && partsOf(row).some(isCause))
  })
}

/** The innermost steps that still run. */
export function waitsOf(call: TracedCall): Culprit[] {
  const isRunning = ({ outcome }: TracedStep | TracedCall): boolean => outcome === 'running'
  return stepsOf(call).filter((row) => isRunning(row.step) && !partsOf(row).some(isRunning))
}

/** The step that took most of the caller's time itself, and that time. */
export function slowestOf(call: TracedCall): { row: Culprit; own: number } | undefined {
  let slowest: { row: Culprit; own: number } | undefined
  for (const step of call.steps) {
    if (step.listener?.background || step.givenUp || step.duration === undefined) continue
    const row = { call, step, indent: 0 }
    const own = partsOf(row).reduce((rest, part) => rest - (part.duration ?? 0), step.duration)
    for (const rival of [{ row, own }, ...step.calls.map(slowestOf)]) {
      if (rival && rival.own > (slowest?.own ?? 0)) slowest = rival
    }
  }
  return slowest
}
