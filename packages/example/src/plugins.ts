import { join } from 'node:path'
import { HooklineError, type EventDispatcher } from 'hookline'
import { createPlugins, type Plugins } from 'hookline/plugins'
import type { Config } from './config.ts'
import { StartupError } from './errors.ts'

/** Registers the built-in plugins, and puts their wiring in force. Call it once the API is declared. */
export async function loadPlugins(
  { dataDir, databaseUrl }: Config,
  dispatcher: EventDispatcher,
): Promise<Plugins & AsyncDisposable> {
  const file = join(dataDir, 'wiring.json')
  // Servers that share a database must share their guards too.
  const storage = databaseUrl ? { database: databaseUrl, importFile: file } : { file, watch: true }
  try {
    const plugins = await createPlugins({ dispatcher, ...storage })
    return Object.assign(plugins, { [Symbol.asyncDispose]: () => plugins.close() })
  } catch (error) {
    throw error instanceof HooklineError ? new StartupError(error.message) : error
  }
}
