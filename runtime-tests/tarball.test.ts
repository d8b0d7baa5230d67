import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import ts from 'typescript'
import { describe, expect, it } from 'vitest'
import { entries, readJson, root } from '../scripts/project.js'
import { Consumer } from './consumer.ts'
import { tsc } from './tsc.ts'

/** The packages that a built file loads, through any number of our own chunks. */
function packagesLoadedBy(file) {
  const { importedFiles } = ts.preProcessFile(readFileSync(file, 'utf8'))
  return importedFiles.flatMap(({ fileName }) =>
    fileName.startsWith('.') ? packagesLoadedBy(join(dirname(file), fileName)) : [fileName],
  )
}

describe('installed from a tarball', () => {
  const bare = Consumer.withHookline()

  it('brings none of the optional peers', () => {
    const optional = Object.keys(readJson('package.json').peerDependencies)
    expect(optional.filter((it) => existsSync(bare.path(`node_modules/${it}`)))).toEqual([])
  })

  it('loads only mitt with the core', () => {
    const loaded = packagesLoadedBy(bare.path('node_modules/hookline/dist/index.js'))
    expect(new Set(loaded)).toEqual(new Set(['mitt']))
  })

  it('works in plain JavaScript, and lists the line that registered a listener', async () => {
    expect(await bare.node('plain.js')).toMatch(/^HELLO WORLD\nplain\.js:10:\d+$/)
  })

  it('installs a command that the shell can run', async () => {
    const version = await bare.run(bare.path('node_modules/.bin/hookline'), '--version')
    expect(version).toBe(readJson('package.json').version)
  })

  it('type-checks and runs under module: commonjs', async () => {
    const app = Consumer.withHookline('zod')
    // Before TypeScript 6 this setting implied node10 resolution, which ignores `exports`.
    tsc(app, ['scenarios/zod.ts'], {
      module: 'commonjs',
      moduleResolution: 'node10',
      ignoreDeprecations: '6.0',
    })
    app.write('out/package.json', '{ "type": "commonjs" }')
    expect(await app.node('out/scenarios/zod.js')).toBe('passed')
  })

  it('has one copy of the core across entries', async () => {
    const app = Consumer.withEveryPeer()
    const imports = entries.map(({ specifier }) => `await import('${specifier}')`)
    const start = ["import 'reflect-metadata'", 'console.warn = console.log']
    app.write('all.js', [...start, ...imports].join('\n'))
    expect(await app.node('all.js')).toBe('')
    expect(JSON.parse(await app.node('one-core.js'))).toEqual({
      tsyringe: true,
      zod: true,
      debug: true,
    })
  })

  it("names the package that a queue's database lacks", async () => {
    const app = Consumer.withHookline()
    tsc(app, ['scenarios/queue.ts'])
    const open = () => app.node('out/scenarios/queue.js', 'jobs')
    await expect(open()).rejects.toThrow(/Error: .*npm install pg-boss$/m)
    app.link(root, 'pg-boss')
    await expect(open()).rejects.toThrow(/Error: .*npm install @electric-sql\/pglite$/m)
  })
})
