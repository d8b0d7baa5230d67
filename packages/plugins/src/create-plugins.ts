import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { combine, dispatcher as exported, HooklineError } from '@hookline/core'
import type { $ZodType } from 'zod/v4/core'
import { builtInPlugins } from './built-in/all.ts'
import { check, pluginsOptions, saveOptions } from './option-schemas.ts'
import { pointsOf } from './points.ts'
import { addPlugin, describePlugin, type Registry } from './registry.ts'
import { Store } from './store.ts'
import type { Plugin } from './types/plugin.ts'
import type { Plugins, PluginsOptions } from './types/plugins.ts'

/**
 * Registers plugins, and puts the wiring in `file` in force. It rejects if any of the file is at
 * fault. Call it after the services, routes and listeners from code are declared.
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
  options: PluginsOptions<Schemas>,
): Promise<Plugins> {
  check('The options of createPlugins', options, pluginsOptions)
  const { dispatcher = exported, file, builtIns = {} } = options
  const own: readonly Plugin[] = options.plugins ?? []
  const registry: Registry = new Map()
  for (const it of [...(builtIns ? builtInPlugins(builtIns) : []), ...own]) addPlugin(registry, it)

  const path = typeof file === 'string' ? resolve(file) : fileURLToPath(file)
  const store = new Store(dispatcher, registry, path)
  await store.load()

  function unregister(id: string): void {
    if (store.mayUse(id)) {
      throw new HooklineError(
        'PLUGIN_IN_USE',
        `The plugin "${id}" is wired, or a save is under way. Await a save without it first.`,
      )
    }
    registry.delete(id)
  }

  return {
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
      return store.save(wiring, options)
    },
    reload: () => store.load(),
  }
}
