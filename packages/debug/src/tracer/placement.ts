import type { TracedCall, TracedStep } from '@hookline/debug-protocol'
import type { Link } from './chain.ts'
import { round } from './clock.ts'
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

/** A running step, as the calls that it makes see it. */
export interface Parent {
  readonly placement: Placement
  readonly step: TracedStep | undefined
  readonly isBackground: boolean
  readonly chain: Link | undefined
}

/** What a step passes on to all that it starts, by the async context. */
export interface Scope {
  /** Those of the step's call. */
  readonly id: number
  readonly name: string
  /** Absent once the step has ended. */
  running: Parent | undefined
}

/** For the calls of a step that was left out itself, and is counted in `omittedSteps`. */
const UNCOUNTED = 'uncounted'

/** Copying and serializing a trace recurse, so its depth is bounded too. */
const MAX_NESTING = 100

/** Puts a call under the step that is making it, or else begins a new trace with it. */
export function place(call: TracedCall, scope: Scope | undefined, history: History): Placement {
  const parent = scope?.running
  if (parent) {
    const { step, placement: outer } = parent
    const { tree } = outer
    const isBackground = parent.isBackground || outer.isBackground
    const nesting = outer.nesting + 1
    const fits = step && nesting <= MAX_NESTING && tree.nestedBudget.records > 0
    // Only a background listener adds to a finished trace, or a job that restarts itself would.
    if (fits && (!tree.isOver || isBackground)) {
      tree.nestedBudget.take()
      call.start = round(tree.now())
      step.calls.push(call)
      return { tree, nesting, isBackground, omittedIn: undefined }
    }
    if (!tree.isOver) {
      const omittedIn = step ?? outer.omittedIn ?? UNCOUNTED
      if (omittedIn !== UNCOUNTED) omittedIn.omittedCalls = (omittedIn.omittedCalls ?? 0) + 1
      return { tree, nesting, isBackground, omittedIn }
    }
  }

  if (scope) call.origin = { id: scope.id, name: scope.name }
  const tree = new TraceTree(call, history)
  history.begin(tree)
  return { tree, nesting: 0, isBackground: false, omittedIn: undefined }
}
