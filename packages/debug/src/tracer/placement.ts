import type { TracedCall, TracedStep } from '@hookline/debug-protocol'
import type { Link } from './chain.ts'
import { since } from './clock.ts'
import type { History } from './history.ts'
import { TraceTree } from './trace-tree.ts'

/** Where a call is in a trace. */
export interface Placement {
  readonly tree: TraceTree
  /** How many calls it is nested in. */
  readonly nesting: number
  /** Whether a background listener led to it. */
  readonly isBackground: boolean
  /** If it is left out: the step that counts it. */
  readonly omittedIn: TracedStep | typeof UNCOUNTED | undefined
}

/** What a step passes on to all that it starts, by the async context. */
export interface Scope {
  readonly origin: { id: number; name: string }
  /** Absent once the step has ended. */
  running: (Placement & { step: TracedStep | undefined; chain: Link | undefined }) | undefined
}

/** For the calls of a step that was left out itself, and is counted in `omittedSteps`. */
const UNCOUNTED = 'uncounted'

/** Copying and serializing a trace recurse, so its depth is bounded too. */
const MAX_NESTING = 100

/** Puts a call under the step that is making it, or else begins a new trace with it. */
export function place(call: TracedCall, scope: Scope | undefined, history: History): Placement {
  const parent = scope?.running
  if (parent) {
    const { tree, step, isBackground } = parent
    const nesting = parent.nesting + 1
    const fits = step && nesting <= MAX_NESTING && tree.nestedBudget.records > 0
    // Only a background listener adds to a finished trace, or a job that restarts itself would.
    if (fits && (!tree.isOver || isBackground)) {
      tree.nestedBudget.take()
      call.start = since(tree.began)
      step.calls.push(call)
      return { tree, nesting, isBackground, omittedIn: undefined }
    }
    if (!tree.isOver) {
      const omittedIn = step ?? parent.omittedIn ?? UNCOUNTED
      if (omittedIn !== UNCOUNTED) omittedIn.omittedCalls = (omittedIn.omittedCalls ?? 0) + 1
      return { tree, nesting, isBackground, omittedIn }
    }
  }

  if (scope) call.origin = scope.origin
  history.add(call)
  const tree = new TraceTree(call, history.publish)
  return { tree, nesting: 0, isBackground: false, omittedIn: undefined }
}
