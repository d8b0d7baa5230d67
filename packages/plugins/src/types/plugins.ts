import type { EventDispatcher, Remover } from '@hookline/core'
import type { $ZodType } from 'zod/v4/core'
import type { Plugin, PluginInfo } from './plugin.ts'
import type { Wiring, WiringEntry, WiringRevision } from './wiring.ts'

/** What the developer, and never a wiring, decides about the built-in plugins. */
export interface BuiltInOptions {
  /** The environment variable with Authenticate's secret. Default: `HOOKLINE_JWT_SECRET`. */
  secretVariable?: string
  /** Where an identity provider publishes its keys. Authenticate then takes RS256 and ES256 tokens. */
  jwksUrl?: string | URL
  /** Gets each line of the log plugin. Default: `console.log`. */
  log?: (line: string) => void
}

/** How a registry is set up whose wiring is in a file. */
export interface PluginsOptions<Schemas extends readonly $ZodType[] = readonly $ZodType[]> {
  /** Where the entries listen. Default: the exported one. */
  dispatcher?: EventDispatcher
  /** The JSON file that holds the wiring. The first save creates it. */
  file: string | URL
  /** Only {@link DatabasePluginsOptions} has one, in place of `file`. */
  database?: undefined
  /** Takes up the file whenever it changes, until `close()`. Default: `false`. */
  watch?: boolean
  /** Refuses to start without a stored wiring. Default: `false`. */
  required?: boolean
  /** Your plugins. All that the wiring names must be here. */
  plugins?: { readonly [Index in keyof Schemas]: Plugin<Schemas[Index]> }
  /** Settings for the built-in plugins, or `false` to leave them out. */
  builtIns?: BuiltInOptions | false
}

/** How a registry is set up whose wiring is in PostgreSQL, for any number of processes. */
export interface DatabasePluginsOptions<
  Schemas extends readonly $ZodType[] = readonly $ZodType[],
> extends Omit<PluginsOptions<Schemas>, 'file' | 'database' | 'watch'> {
  /** A `postgres://` URL, or your own `pg` pool. */
  database:
    | string
    | { readonly totalCount: number; query(text: string, values?: unknown[]): Promise<unknown> }
  /** The schema of its two tables. Processes share a wiring if they share this. Default: `hookline`. */
  schema?: string
  /** A wiring file to start from, if it exists and the database has no wiring yet. */
  importFile?: string | URL
}

/** What a save may replace. */
export interface SaveOptions {
  /** The revision that the new wiring was made from. If another is in force, the save fails. */
  revision?: string
  /** Replaces what is stored even if it was changed or deleted since this process loaded it. */
  overwrite?: boolean
}

/** The plugins of one dispatcher, and their wiring. */
export interface Plugins {
  /** Where the entries listen. */
  readonly dispatcher: EventDispatcher
  /** Names the wiring in force. Equal content has an equal revision, in any process. */
  readonly revision: string
  /** Adds a plugin for later saves. The remover throws while the wiring names it. */
  register<Schema extends $ZodType>(plugin: Plugin<Schema>): Remover
  /** Every plugin, as plain JSON. */
  list(): PluginInfo[]
  /** A copy of the wiring in force, as it is stored: no schema has parsed it. */
  wiring(): Wiring
  /** Checks a whole wiring, writes it and puts it in force, or does nothing. Gives its revision. */
  save(
    wiring: Readonly<Record<string, readonly WiringEntry[]>>,
    options?: SaveOptions,
  ): Promise<string>
  /** Puts the stored wiring in force as a start would, or does nothing. Gives its revision. */
  reload(): Promise<string>
  /** The last 100 wirings that a database has held, newest first. Save one to restore it. A file has none. */
  history(): Promise<WiringRevision[]>
  /** Ends watching, and closes the connections that it opened. The wiring stays in force. */
  close(): Promise<void>
}
