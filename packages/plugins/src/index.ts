/**
 * Configured listeners that an operator wires in a file or a database.
 *
 * @module
 */

import './zod-version.ts'

export { createPlugins } from './create-plugins.ts'
export { definePlugin, requestPlugin } from './define.ts'
export { WiringError, type WiringIssue } from './wiring-error.ts'
export type { Plugin, PluginInfo, RequestPlugin } from './types/plugin.ts'
export type {
  BuiltInOptions,
  DatabasePluginsOptions,
  Plugins,
  PluginsOptions,
  SaveOptions,
} from './types/plugins.ts'
export type { Wiring, WiringEntry, WiringRevision } from './types/wiring.ts'
