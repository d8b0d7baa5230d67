import { combine, dispatcher as exported, HooklineError } from '@hookline/core'
import { EDITOR_SEAMS, seamsOf, type EditorSeams } from '@hookline/internal'
import type { $ZodType } from 'zod/v4/core'
import { builtInPlugins } from './built-in/all.ts'
import { findWiringWarnings } from './built-in/warnings.ts'
import { draftWarnings } from './draft-warnings.ts'
import { isConflict, openStore } from './open-store.ts'
import { check, pluginsOptions, saveOptions } from './option-schemas.ts'
import { pointsOf } from './points.ts'
import { addPlugin, describePlugin, type Registry } from './registry.ts'
import type { Plugin } from './types/plugin.ts'
import type { DatabasePluginsOptions, Plugins, PluginsOptions } from './types/plugins.ts'

/**
 * Registers plugins, and puts the wiring in `file` or `database` in force. It rejects if any of it is
 * at fault. Call it after the services, routes and listeners from code are declared.
 *
 * @example
 * ```ts
 * const plugins = await createPlugins({ dispatcher, file: 'wiring.json', plugins: [pause] })
 * await plugins.save({
 *   'before:api.songs.create': [{ plugin: 'hookline/require-role', config: { roles: ['admin'] } }],
 * })
 * ```
 */
export async function createPlugins<Schemas extends readonly $ZodType[] | []>(
  options: PluginsOptions<Schemas> | DatabasePluginsOptions<Schemas>,
): Promise<Plugins> {
  check('The options of createPlugins', options, pluginsOptions)
  const { dispatcher = exported, builtIns = {} } = options
  const own: readonly Plugin[] = options.plugins ?? []
  const registry: Registry = new Map()
  for (const it of [...(builtIns ? builtInPlugins(builtIns) : []), ...own]) addPlugin(registry, it)

  const { storage, store, follower } = await openStore(dispatcher, registry, options)
  seamsOf(dispatcher).strictChecks.add(() => findWiringWarnings(store.wired, dispatcher))
  let closing: Promise<void> | undefined

  function unregister(id: string): void {
    if (store.mayUse(id)) {
      throw new HooklineError(
        'PLUGIN_IN_USE',
        `The plugin "${id}" is wired, or a save is under way. Await a save without it first.`,
      )
    }
    registry.delete(id)
  }

  async function close(): Promise<void> {
    await follower.stop()
    await store.idle()
    await storage.close()
  }

  const seams: EditorSeams = {
    rollout: () => storage.rollout(follower.self),
    warnings: (draft) => draftWarnings(dispatcher, registry, draft),
  }
  const plugins: Plugins = {
    dispatcher,
    get revision() {
      return store.revision
    },
    register(plugin) {
      addPlugin(registry, plugin)
      let isRegistered = true
      return combine(() => {
        if (isRegistered) unregister(plugin.id)
        isRegistered = false
      })
    },
    list() {
      const points = pointsOf(dispatcher)
      return [...registry.values()].map((it) => describePlugin(it, points))
    },
    wiring: () => structuredClone(store.wiring),
    async save(wiring, options = {}) {
      check('The options of save', options, saveOptions)
      return store.save(wiring, options).catch(async (error: unknown) => {
        // The caller is told to read the wiring again, and must then find the newer one.
        if (isConflict(error)) await follower.catchUp()
        throw error
      })
    },
    reload: () => store.load(),
    history: () => storage.history(),
    close: () => (closing ??= close()),
  }
  return Object.assign(plugins, { [EDITOR_SEAMS]: seams })
}
