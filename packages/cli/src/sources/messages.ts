// What the command and the process that loads a module say to each other.

import type { Answer } from '../listings.ts'

export interface Load {
  file: string
  exportName: string | undefined
  /** What Node's `--import` loads first. */
  imports: string[]
}

/** The first question is a `Load`, and each later one a route. */
export interface Question {
  hookline: number
  ask: Load | string
}

export interface Reply {
  /** The question's number, under a key that tells it from the module's own messages. */
  hookline: number
  answer?: Answer
  warning?: string
  error?: string
}
