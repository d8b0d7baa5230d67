import { cpSync, readdirSync } from 'node:fs'
import { build } from 'esbuild'
import { beforeAll, describe, expect, it } from 'vitest'
import { Consumer } from './consumer.ts'
import { run } from './run.ts'

describe('a plugin that brings its own copy of another version', () => {
  const app = Consumer.withHookline()
  let warnings: string
  let outcomes: Record<string, unknown>

  beforeAll(async () => {
    app.write('node_modules/plugin/package.json', '{ "type": "module", "main": "index.js" }')
    app.write(
      'node_modules/plugin/index.js',
      "export * from 'hookline'\nexport * from 'hookline/rest'",
    )
    const copy = 'node_modules/plugin/node_modules/hookline'
    cpSync(app.path('node_modules/hookline'), app.path(copy), { recursive: true })
    for (const chunk of readdirSync(app.path(`${copy}/dist/chunks`))) {
      const file = `${copy}/dist/chunks/${chunk}`
      app.write(file, app.read(file).replace(/\bVERSION = ".*"/, 'VERSION = "9.9.9"'))
    }
    const { stdout, stderr } = await run(app.folder, process.execPath, 'two-versions.js')
    warnings = stderr
    outcomes = JSON.parse(stdout)
  })

  it('warns once, with both places and the cure', () => {
    expect(warnings).toMatch(
      /^Hookline is loaded twice, at node_modules\/hookline\/\S+ \([\d.]+\) and node_modules\/plugin\/node_modules\/hookline\/\S+ \(9\.9\.9\).*peer dependency.*$/,
    )
  })

  it('warns from a minified bundle too, where only the versions tell the two apart', async () => {
    const [entryPoints, outfile] = [[app.path('two-versions.js')], app.path('bundle.cjs')]
    await build({ entryPoints, outfile, bundle: true, minify: true, platform: 'node' })
    const { stderr } = await run(app.folder, process.execPath, outfile)
    expect(stderr).toMatch(/^Hookline is loaded twice, at bundle.*\(9\.9\.9\).*rebuild any bundle/)
  })

  it.each([
    ['services', 'NOT_HOOKABLE'],
    ['attach', 'NOT_HOOKABLE'],
    ['after', 'NOT_HOOKABLE'],
    ['extend', 'NOT_HOOKABLE'],
    ['subscribe', 'NO_LISTENERS'],
    ['subscribeClass', 'NO_LISTENERS'],
    ['hookableOption', 'INVALID_ARGUMENT'],
    ['apiOption', 'INVALID_ARGUMENT'],
  ])("refuses the other copy's object in %s", (use, code) => {
    expect(outcomes[use]).toBe(code)
  })

  it("finds by verify() a listener that is aimed at the other copy's service", () => {
    expect(outcomes.verify).toEqual([expect.stringContaining('before:users.create')])
  })

  it('has only the warning for the listeners of a base class from the other copy', () => {
    expect(outcomes.inherited).toEqual(['before:users.create'])
  })

  it('can listen on a dispatcher that it is handed', () => {
    expect(outcomes.handed).toBe('ADA')
  })
})
