import type { Phase } from '@hookline/core'
import type { Rollout } from '@hookline/internal'

/** A plugin, as far as the editor reads it. */
export interface PluginJson {
  id: string
  name: string
  description: string
  schema: Record<string, unknown>
  phases: Phase[]
  points: string[]
  guard: boolean
  background: boolean
}

/** Entries by event name or pattern. */
export type WiringJson = Record<
  string,
  { plugin: string; config?: unknown; priority?: number; enabled?: boolean }[]
>

/** The answer of `GET /plugins`, and of each write. */
export interface PluginsJson {
  plugins: PluginJson[]
  wiring: WiringJson
  revision: string
}

/** One item of `GET /plugins/history`. */
export interface RevisionJson {
  revision: string
  /** In ISO 8601. */
  savedAt: string
  wiring: WiringJson
}

/** The answer of `GET /plugins/processes`, or `null` if the registry is the application's own. */
export type RolloutJson = Rollout | null

/** One item of the answer of `POST /plugins/warnings`. */
export interface WiringWarningJson {
  code: string
  message: string
}
