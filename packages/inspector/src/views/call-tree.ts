import type { TracedCall, TracedStep } from '@hookline/debug-protocol'
import { splitPoint } from '@hookline/internal'
import { EVENT } from './method-rows.ts'

/** A line of the waterfall: a call or, with `step`, one of its steps. */
export interface WaterfallRow {
  call: TracedCall
  step?: TracedStep
  indent: number
}

/** A call's own line, then each step followed by the calls that it made. */
export function rowsOf(call: TracedCall, indent = 0): WaterfallRow[] {
  const steps = call.steps.flatMap((step) => {
    const inner = indent + 1 + step.depth
    return [{ call, step, indent: inner }, ...step.calls.flatMap((it) => rowsOf(it, inner + 1))]
  })
  return [{ call, indent }, ...steps]
}

/** A call and all that are nested in it. */
export function callsWithin(call: TracedCall): TracedCall[] {
  return [call, ...call.steps.flatMap((step) => step.calls.flatMap(callsWithin))]
}

/** What names the call's hook point or custom event in an address. */
export function itemOf({ kind, name }: TracedCall): string {
  return kind === 'event' ? EVENT + name : name
}

/** The body's result is what the call is for, and no change to it. */
export function changesOf({ phase, changes }: TracedStep): TracedStep['changes'] {
  return phase === 'body' ? changes.filter(({ path }) => path !== 'result') : changes
}

export function nameOf({ call, step }: WaterfallRow): string {
  if (!step) return call.name
  return step.listener?.name ?? `${splitPoint(call.name)[1]}()`
}

/** Such as `GET /users/:id 200`. */
export function requestLine({ verb, path, status }: NonNullable<TracedCall['request']>): string {
  return [verb, path ?? '(no route)', status].filter(Boolean).join(' ')
}

/** What the list of calls shows of one, and the text that a search looks through. */
interface Digest {
  changes: number
  text: string
}

const digests = new WeakMap<TracedCall, Digest>()

export function digestOf(call: TracedCall): Digest {
  let digest = digests.get(call)
  if (!digest) {
    const rows = rowsOf(call)
    const paths = rows.flatMap(({ step }) => (step ? changesOf(step) : [])).map(({ path }) => path)
    const facts = rows.flatMap((row) => {
      const { outcome, error } = row.step ?? row.call
      const request = row.call.request && requestLine(row.call.request)
      return [nameOf(row), outcome, error?.name, error?.code, error?.source, request]
    })
    const words = new Set([call.failed && 'failed', ...facts, ...paths])
    digests.set(call, (digest = { changes: paths.length, text: [...words].join(' ') }))
  }
  return digest
}
