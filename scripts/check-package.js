/** Runs publint and attw on the tarball that users would get. Expects a current dist/. */
import { execSync, spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { root } from './project.js'

const folder = mkdtempSync(join(tmpdir(), 'hookline-pack-'))
try {
  // `attw --pack` would run `prepare`, and rebuild dist/ under the checks that are reading it.
  const packed = execSync(`npm pack --ignore-scripts --json --pack-destination "${folder}"`, {
    cwd: root,
    encoding: 'utf8',
  })
  const tarball = join(folder, JSON.parse(packed)[0].filename)
  for (const check of ['publint --strict', 'attw']) {
    const { status } = spawnSync(`${check} "${tarball}"`, { shell: true, stdio: 'inherit' })
    if (status !== 0) process.exitCode = 1
  }
} finally {
  rmSync(folder, { recursive: true })
}
