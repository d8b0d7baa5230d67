import { HooklineError } from '@hookline/core'
import { shareClass } from '@hookline/internal'
import { printable } from './printable.ts'

/** One fault of a wiring: plain JSON. */
export interface WiringIssue {
  /** The kind of fault. */
  code:
    | 'MALFORMED'
    | 'UNKNOWN_HOOK_POINT'
    | 'UNKNOWN_PLUGIN'
    | 'INVALID_CONFIG'
    | 'UNSUITED_PLUGIN'
    | 'ASYNC_PLUGIN'
    | 'MISSING_SECRET'
  /** The key of the wiring, unless the fault lies outside any list. */
  event?: string
  /** The entry's place in that list, from 0, unless the fault lies outside any entry. */
  index?: number
  /** The field within the entry, such as `['config', 'roles', 0]`. Empty for all of it. */
  path: (string | number)[]
  /** What is wrong, and the cure. */
  message: string
  /** Where it is, as `file:line:column`, if the wiring came from the file. */
  source?: string
}

/** A wiring was refused. Its `code` is `INVALID_WIRING`. */
export class WiringError extends HooklineError {
  override name = 'WiringError'
  /** One for each fault. */
  readonly issues: readonly WiringIssue[]

  constructor(summary: string, issues: readonly WiringIssue[]) {
    super('INVALID_WIRING', [summary, ...issues.map(describe)].map(printable).join('\n'))
    this.issues = issues
  }
}
shareClass('plugins.WiringError', WiringError)

function describe({ source, event, index, path, message }: WiringIssue): string {
  const entry = event !== undefined && `"${event}"${index === undefined ? '' : `[${index}]`}`
  const place = [source, entry, path.join('.')].filter(Boolean).join(' ')
  return `- ${place}${place && ': '}${message}`
}

/** The keys that lead from a wiring to a value in it. */
export type Path = readonly (string | number)[]

/** Records a fault at a path from the wiring's root. */
export type Report = (code: WiringIssue['code'], path: Path, message: string) => void

export function issueAt(code: WiringIssue['code'], path: Path, message: string): WiringIssue {
  const [event, index] = path
  if (typeof event !== 'string') return { code, path: [...path], message }
  if (typeof index !== 'number') return { code, event, path: path.slice(1), message }
  return { code, event, index, path: path.slice(2), message }
}
