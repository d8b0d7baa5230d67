/** Facts about the repository that several tools need. */
import { readFileSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'

export const root = resolve(fileURLToPath(new URL('..', import.meta.url)))

/** @param {string} path From the root. */
export function readJson(path) {
  return JSON.parse(readFileSync(join(root, path), 'utf8'))
}

/**
 * The published entries. To add one, add it to `exports` in package.json: the bundle, the
 * reference and the packaging tests follow.
 */
export const entries = Object.entries(readJson('package.json').exports)
  .filter(([, targets]) => targets.default)
  .map(([subpath, targets]) => {
    const name = basename(targets.default, '.js')
    return {
      name,
      specifier: `hookline${subpath.slice(1)}`,
      source: `packages/${name === 'index' ? 'core' : name}/src/index.ts`,
    }
  })
