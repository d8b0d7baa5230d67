import { HooklineError, type EventDispatcher } from '@hookline/core'
import { Follower } from './follower.ts'
import type { Registry } from './registry.ts'
import { connect } from './storage/connection.ts'
import { DatabaseStorage } from './storage/database-storage.ts'
import { FileStorage } from './storage/file-storage.ts'
import type { Storage } from './storage/storage.ts'
import { Store } from './store.ts'
import type { DatabasePluginsOptions, PluginsOptions } from './types/plugins.ts'

type Options = Omit<PluginsOptions, 'plugins'> | Omit<DatabasePluginsOptions, 'plugins'>

export const isConflict = (error: unknown): boolean =>
  error instanceof HooklineError && error.code === 'WIRING_CONFLICT'

/** Puts the stored wiring in force and begins to follow it, or rejects and leaves nothing open. */
export async function openStore(
  dispatcher: EventDispatcher,
  registry: Registry,
  options: Options,
): Promise<{ storage: Storage; store: Store; follower: Follower }> {
  const report = (error: unknown): void => dispatcher.reportError(error)
  const storage =
    options.database === undefined
      ? new FileStorage(options.file, report)
      : new DatabaseStorage(await connect(options.database), options.schema ?? 'hookline')
  const store = new Store(dispatcher, registry, storage)
  try {
    if (storage instanceof DatabaseStorage) await storage.prepare()
    await store.load()
    if (!store.isStored && options.database !== undefined && options.importFile) {
      // Another process may have been quicker.
      await store
        .copyFrom(new FileStorage(options.importFile, report))
        .catch((error: Error) => (isConflict(error) ? store.load() : Promise.reject(error)))
    }
    if (!store.isStored && options.required) {
      throw new HooklineError(
        'MISSING_WIRING',
        `A wiring is required, but there is none in ${storage.name}. Check that this is the right place, or save the first wiring without "required".`,
      )
    }
  } catch (error) {
    await storage.close()
    throw error
  }
  const follower = new Follower(store, storage, report)
  if (options.database !== undefined || options.watch) await follower.start()
  return { storage, store, follower }
}
