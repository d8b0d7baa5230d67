import type { TracedCall, TracedError, TracedStep } from '@hookline/debug-protocol'
import type { Command } from '../command.ts'
import { cyan, dim } from '../style.ts'
import { table, type Column } from '../table.ts'
import { count, jsonLines } from '../text.ts'

type Row = Partial<Record<'started' | 'what' | 'time' | 'outcome' | 'source' | 'notes', string>>

const columns: Column<Row>[] = [
  { title: 'STARTED', cell: ({ started = '' }) => started, style: dim },
  { title: 'CALL', cell: ({ what = '' }) => what, style: cyan },
  { title: 'MS', cell: ({ time = '' }) => time, alignRight: true },
  { title: 'OUTCOME', cell: ({ outcome = '' }) => outcome },
  { title: 'SOURCE', cell: ({ source = '' }) => source, style: dim },
  { title: 'NOTES', cell: ({ notes = '' }) => notes },
]

export const calls: Command = async (listings, { list, json }) => {
  const all = await listings.calls(list)
  if (json) return { lines: jsonLines(all) }
  if (all.length === 0) return { lines: [`No ${list === 'slowest' ? 'finished' : list} calls.`] }

  const rows = all.flatMap((call) => {
    const [first, ...rest] = rowsOfCall(call, 0)
    return [{ started: new Date(call.startedAt).toISOString(), ...first }, ...rest, {}]
  })
  return { lines: [...table(rows, columns), `${count(all.length, 'call')}.`] }
}

function rowsOfCall(call: TracedCall, depth: number): Row[] {
  const { name, request, failed, outcome, origin, steps, omittedSteps } = call
  const notes = [
    request && [request.verb, request.path, request.status].join(' ').trim(),
    failed && outcome !== 'threw' && 'something in it failed',
    origin && `started by ${origin.name}`,
  ]
  return [
    { what: indent(depth, name), ...endingOf(call, notes) },
    ...steps.flatMap((step) => rowsOfStep(step, depth + 1 + step.depth)),
    ...omitted(omittedSteps, 'step', depth + 1),
  ]
}

function rowsOfStep(step: TracedStep, depth: number): Row[] {
  const { phase, listener } = step
  const title = listener ? `${phase === 'event' ? 'on' : phase} ${listener.name}` : 'body'
  const notes = [
    listener?.background && 'background',
    step.givenUp && 'in an attempt that was given up',
    step.stopped && 'stopped propagation',
    ...step.changes.map(({ kind, path }) => `${kind} ${path}`),
    step.omittedChanges && count(step.omittedChanges, 'more change'),
  ]
  return [
    { what: indent(depth, title), source: listener?.source, ...endingOf(step, notes) },
    ...step.calls.flatMap((call) => rowsOfCall(call, depth + 1)),
    ...omitted(step.omittedCalls, 'call', depth + 1),
  ]
}

function endingOf(part: TracedCall | TracedStep, notes: unknown[]): Row {
  const { outcome, error, duration, elapsed } = part
  const detail = 'skipped' in part ? `(${part.skipped})` : error?.name
  return {
    time: (duration ?? elapsed)?.toFixed(2),
    outcome: detail ? `${outcome} ${detail}` : outcome,
    notes: [...notes, error && describe(error)].filter(Boolean).join(', '),
  }
}

const describe = ({ code, message, source }: TracedError): string =>
  [code, message, source && `thrown at ${source}`].filter(Boolean).join(' ')

const omitted = (amount: number | undefined, noun: string, depth: number): Row[] =>
  amount ? [{ what: indent(depth, `... ${count(amount, `more ${noun}`)}`) }] : []

const indent = (depth: number, text: string): string => '  '.repeat(depth) + text
