// What built-in plugins need beyond the public shape of a plugin.
import type { HookEvent } from '@hookline/core'
import { processWide } from '@hookline/internal'
import type { $ZodType, output } from 'zod/v4/core'
import type { Point } from './points.ts'
import type { Plugin } from './types/plugin.ts'

/** A listener that comes and goes with an entry, and closes a way around it. */
export interface Companion {
  /** What it does, for its name in listings. */
  job: string
  events: string[]
  priority: number
  run(event: HookEvent, next: () => unknown): unknown
}

// Finite, since listings travel as JSON.
export const FIRST = Number.MAX_SAFE_INTEGER
export const LAST = Number.MIN_SAFE_INTEGER

export interface Extras<Config = unknown> {
  /** Why it cannot work on a hook point that its `points` allow. */
  objection?(point: Point): string | undefined
  /** What is wrong with the secret that it needs. */
  secretFault?(): string | undefined
  /** `target` is the entry's key without its phase, and `points` are what that matches. */
  companions?(config: Config, target: string, points: readonly Point[]): Companion[]
}

const known = processWide('plugins.extras', () => new WeakMap<Plugin, Extras>())

export function withExtras<Schema extends $ZodType>(
  plugin: Plugin<Schema>,
  extras: Extras<output<Schema>>,
): Plugin {
  known.set(plugin, extras)
  return plugin
}

export const extrasOf = (plugin: Plugin): Extras => known.get(plugin) ?? {}
