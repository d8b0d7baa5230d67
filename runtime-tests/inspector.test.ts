import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { launchBrowser } from '@hookline/test-tools'
import { build } from 'esbuild'
import { expect, onTestFinished, test } from 'vitest'
import { root } from '../scripts/project.js'

const source = 'runtime-tests/fixtures/inspected-app.ts'

test('an application in one minified file serves the page, with links to its TypeScript', async () => {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'hookline-inspector-')))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  const outfile = join(folder, 'app.mjs')
  const { metafile } = await build({
    entryPoints: [join(root, source)],
    outfile,
    platform: 'node',
    format: 'esm',
    bundle: true,
    minify: true,
    sourcemap: true,
    metafile: true,
  })
  expect(Object.keys(metafile.inputs).filter((it) => /preact|esbuild/.test(it))).toEqual([])

  const app = spawn(process.execPath, ['--enable-source-maps', outfile], {
    cwd: root,
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  onTestFinished(() => void app.kill())
  const [[port], browser] = await Promise.all([once(app.stdout, 'data'), launchBrowser()])
  onTestFinished(() => browser.close())
  const page = await browser.newPage()
  await page.goto(`http://127.0.0.1:${Number(port)}/_hooks/`)

  const link = page.getByRole('link', { name: 'inspected-app.ts:10' })
  expect(await link.getAttribute('title')).toBe(`${source}:10:12`)
  expect(decodeURIComponent(await link.getAttribute('href'))).toBe(
    `vscode://file${root}/${source}:10:12`,
  )
})
