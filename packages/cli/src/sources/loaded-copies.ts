import { createRequire } from 'node:module'
import { pathToFileURL } from 'node:url'
import { dispatcher, EventDispatcher } from '@hookline/core'
import { createDebugHandler } from '@hookline/debug'

/** One loaded copy of Hookline. Its debug handler accepts only its own dispatchers. */
export interface Copy {
  core: { dispatcher: EventDispatcher; EventDispatcher: typeof EventDispatcher }
  debug(): Promise<{ createDebugHandler: typeof createDebugHandler }>
}

/**
 * The copies that the module at `path` may have used. As a rule that is ours, but the command may
 * be installed elsewhere, and under tsx `require()` compiles a copy apart from the imported one.
 */
export async function* copiesFor(path: string): AsyncGenerator<Copy> {
  yield { core: { dispatcher, EventDispatcher }, debug: async () => ({ createDebugHandler }) }

  const require = createRequire(path)
  const loaders: ((specifier: string) => Promise<unknown>)[] = [
    (specifier) => import(pathToFileURL(require.resolve(specifier)).href),
    async (specifier) => require(specifier),
  ]
  for (const load of loaders) {
    const core = (await load('hookline').catch(() => undefined)) as Copy['core'] | undefined
    if (core) yield { core, debug: () => load('hookline/debug') as ReturnType<Copy['debug']> }
  }
}
