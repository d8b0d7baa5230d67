import type { CallList } from '@hookline/debug-protocol'
import type { Checks, Listings } from './listings.ts'

/** What the command line asks of a command. */
export interface CommandArguments {
  name: string | undefined
  json: boolean
  checks: Checks
  /** The file of a snapshot. */
  against: string | undefined
  list: CallList
}

export interface CommandOptions extends CommandArguments {
  /** Writes a line to stderr, where it disturbs no script. */
  tell: (message: string) => void
}

export interface Outcome {
  lines: string[]
  exitCode?: number
}

export type Command = (listings: Listings, options: CommandOptions) => Promise<Outcome>
