import { spawnSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { root } from '../scripts/project.js'

const spawning = `(await import('node:child_process')).execFileSync(process.execPath, ['-v'])`
const bodies = {
  'process.test.ts': spawning,
  'caught.test.ts': `try { ${spawning} } catch {}`,
  'postgres.test.ts': `await (await (await import('@hookline/test-tools')).startPostgres()).stop()`,
  'browser.test.ts': `await (await (await import('@hookline/test-tools')).launchBrowser()).close()`,
  'pglite.test.ts': `await import('@electric-sql/pglite')`,
  'build.test.ts': `await import('hookline/rest')`,
  'plain.test.ts': `await import('@hookline/core')`,
  'process.slow.test.ts': spawning,
}
const allowed = ['plain.test.ts', 'process.slow.test.ts']
let folder, results

beforeAll(() => {
  mkdirSync(join(root, '.scratch'), { recursive: true })
  folder = mkdtempSync(join(root, '.scratch/guard-'))
  for (const [name, body] of Object.entries(bodies)) {
    writeFileSync(join(folder, name), `test('runs', async () => { ${body} })`)
  }
  const setupFiles = [join(root, 'config/quick-guard.ts')]
  const test = { globals: true, setupFiles, testTimeout: 60_000, outputFile: 'report.json' }
  writeFileSync(join(folder, 'vitest.config.js'), `export default ${JSON.stringify({ test })}`)
  const vitest = join(root, 'node_modules/vitest/vitest.mjs')
  spawnSync(process.execPath, [vitest, 'run', '--reporter=json'], { cwd: folder })
  results = JSON.parse(readFileSync(join(folder, 'report.json'), 'utf8')).testResults
})
afterAll(() => rmSync(folder, { recursive: true }))

const resultOf = (file) => results.find(({ name }) => basename(name) === file)

it.each(Object.keys(bodies).filter((file) => !allowed.includes(file)))('fails %s', (file) => {
  expect(resultOf(file)).toMatchObject({
    status: 'failed',
    message: expect.stringContaining('Name it *.slow.test.ts.'),
  })
})

it.each(allowed)('passes %s', (file) => {
  expect(resultOf(file).status).toBe('passed')
})
