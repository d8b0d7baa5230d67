import type { Phase } from '@hookline/core'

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
