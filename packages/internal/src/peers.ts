// package.json takes any version of an optional peer, or npm would refuse to install Hookline beside
// an old one that the application never uses with it. So the entry that uses a peer checks it.
import { HooklineError } from './errors.ts'

/**
 * Throws if `installed` is older than `oldest`. A version that is not known passes.
 *
 * @param entry - What needs the peer, such as `hookline/queue`.
 */
export function requirePeer(
  entry: string,
  peer: string,
  oldest: string,
  installed: string | undefined,
): void {
  if (!installed || installed.localeCompare(oldest, 'en', { numeric: true }) >= 0) return
  throw new HooklineError(
    'OUTDATED_PEER',
    `${entry} needs ${peer} ${oldest} or later, but ${installed} is installed. Run: npm install ${peer}@^${oldest}`,
  )
}

/**
 * The version of the package that a module would import. It is not known where there are no files,
 * as in a bundle that was deployed alone.
 *
 * @param importer - The module's `import.meta.url`.
 */
export function installedVersion(peer: string, importer: string): string | undefined {
  try {
    const { createRequire } = process.getBuiltinModule('node:module')
    const { existsSync, readFileSync } = process.getBuiltinModule('node:fs')
    // Read as a file, since a package need not export its package.json.
    const manifest = createRequire(importer)
      .resolve.paths(peer)
      ?.map((folder) => `${folder}/${peer}/package.json`)
      .find((path) => existsSync(path))
    return manifest && (JSON.parse(readFileSync(manifest, 'utf8')) as { version?: string }).version
  } catch {
    return undefined
  }
}
