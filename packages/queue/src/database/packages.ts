// The queue's peers are loaded on first use, so that its entry loads without them.
import { HooklineError } from '@hookline/core'
import { installedVersion, requirePeer } from '@hookline/internal'
import { codeOf } from './failure.ts'

export const loadPgBoss = (): Promise<typeof import('pg-boss')> =>
  load('pg-boss', '12.40.0', () => import('pg-boss'))

export const loadPglite = (): Promise<typeof import('@electric-sql/pglite')> =>
  load('@electric-sql/pglite', '0.6.3', () => import('@electric-sql/pglite'))

async function load<Module>(
  name: string,
  oldest: string,
  importIt: () => Promise<Module>,
): Promise<Module> {
  requirePeer('hookline/queue', name, oldest, installedVersion(name, import.meta.url))
  try {
    return await importIt()
  } catch (cause) {
    const cure = cureFor(name, String(codeOf(cause)))
    if (!cure) throw cause
    const message = `hookline/queue cannot load ${name}. ${cure}`
    throw new HooklineError('MISSING_PACKAGE', message, { cause })
  }
}

function cureFor(name: string, code: string): string | undefined {
  if (code.endsWith('MODULE_NOT_FOUND')) return `Run: npm install ${name}`
  if (!code.startsWith('ERR_VM_DYNAMIC_IMPORT_CALLBACK_MISSING')) return undefined
  return 'It is an ES module, which Jest imports only with a flag. Run Jest with NODE_OPTIONS=--experimental-vm-modules'
}
