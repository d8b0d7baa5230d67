import { spawnSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { afterAll, expect, test } from 'vitest'
import { cleanUp, spawnExample, startExample, temporaryFolder } from './testing/example-process.ts'

afterAll(cleanUp)

const library = createRequire(import.meta.url).resolve('hookline')

function verify(source: string[], env = {}) {
  const flags = ['--strict', '--against', 'hookline.snapshot', '--timeout', '120']
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [join(dirname(library), 'cli.js'), 'verify', ...source, ...flags],
    { cwd: fileURLToPath(new URL('..', import.meta.url)), env, encoding: 'utf8' },
  )
  return { status, output: stdout + stderr }
}

test('passes a strict verify and fits its snapshot, as a module and while it runs', async () => {
  const asModule = verify(['--module', 'dist/hooks.js'])
  expect(asModule).toEqual({ status: 0, output: expect.stringMatching(/^No problems in/) })

  const app = await startExample({ DATA_DIR: temporaryFolder() })
  expect(verify(['--url', app.url], { HOOKLINE_TOKEN: app.tokens.debug })).toEqual(asModule)
  await app.stop()
}, 240_000)

test('does not start with a method that its guards miss', async () => {
  const patch = join(temporaryFolder(), 'patch.mjs')
  const songs = new URL('../dist/services/songs.js', import.meta.url)
  writeFileSync(
    patch,
    `import { createRequire } from 'node:module'
    const require = createRequire(${JSON.stringify(songs)})
    require('reflect-metadata')
    const { SongService } = await import(${JSON.stringify(songs)})
    require('hookline').extend(SongService, { methods: { async purge() {} } })`,
  )
  const NODE_OPTIONS = `--import ${JSON.stringify(patch)}`
  const { code, stderr } = await spawnExample({ DATA_DIR: temporaryFolder(), NODE_OPTIONS }).exited
  expect(code).toBe(1)
  expect(stderr).toContain('"songs.purge" has no guard "Authenticate.requireUser"')
  expect(stderr).toContain('"songs.purge" has no guard "AdminsOnly.requireAdmin"')
})
