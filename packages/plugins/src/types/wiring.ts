/** One use of a plugin. */
export interface WiringEntry {
  /** The plugin's id. */
  plugin: string
  /** The input of the plugin's schema, as JSON. Leave it out if the plugin needs none. */
  config?: unknown
  /** Higher runs first. Among equals the list's order decides. Default: 0. */
  priority?: number
  /** `false` keeps the entry, and still checks it, but does not run it. */
  enabled?: boolean
}

/** Entries by event name, such as `before:api.songs.create`, or by pattern. */
export type Wiring = Record<string, WiringEntry[]>

/** A wiring as one save stored it. */
export interface WiringRevision {
  /** The hash of its content. */
  revision: string
  /** When it was saved, by the database's clock. */
  savedAt: Date
  /** What to save to restore it. */
  wiring: Wiring
}
