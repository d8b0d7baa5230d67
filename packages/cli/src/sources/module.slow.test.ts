import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { failure, hookline, project, root } from '../testing.ts'

const esm = `import { dispatcher, EventDispatcher } from 'hookline'\n`
const cjs = `const { dispatcher, EventDispatcher } = require('hookline')\n`
const app = `const app = new EventDispatcher(); app.on('ping', () => {})\n`
const own = `dispatcher.on('ping', () => {})\n`

const list = (cwd: string, file: string, ...flags: string[]) =>
  hookline(['listeners', '--json', '--module', file, ...flags], { cwd })
const load = (file: string, text: string, ...flags: string[]) =>
  list(project({ [file]: text }), file, ...flags)

function expectPing({ status, stdout, stderr }, source = /./) {
  expect(status, stderr).toBe(0)
  expect(JSON.parse(stdout)).toMatchObject({ ping: [{ source: expect.stringMatching(source) }] })
}

describe('finding the dispatcher', () => {
  it.each([
    ['the default export', 'a #1.mjs', `${esm}${app}export default app`],
    ['a named export', 'a.mjs', `${esm}${app}export { app, app as alias }; export const n = 1`],
    ['a promise', 'a.mjs', `${esm}${app}export default Promise.resolve(app)`],
    ["Hookline's own", 'a.mjs', `${esm}await null; ${own}`],
    ['module.exports', 'a.cjs', `${cjs}${app}module.exports = app`],
    ['a property of module.exports', 'a.cjs', `${cjs}${app}Object.assign(exports, { app })`],
    ['a compiled default export', 'a.cjs', `${cjs}${app}exports.default = app`],
    ["Hookline's own, required", 'a.cjs', cjs + own],
  ])('takes %s', async (_, file, text) => {
    expectPing(await load(file, text), /^a.*:2:\d+$/)
  })

  it('lets the user choose among several', async () => {
    const text = `${esm}${app}export { app }; export const admin = new EventDispatcher()`
    expect(await load('a.mjs', text)).toEqual(failure(/Choose one with --export: admin, app/))
    expect(await load('a.mjs', text, '--export', 'ap')).toEqual(failure(/Choose from: admin, app/))
    expectPing(await load('a.mjs', text, '--export', 'app'))
  })

  it('refuses to check an unused dispatcher in place of one that is not exported', async () => {
    expect(await load('a.mjs', esm + app)).toEqual(failure(/exports no dispatcher/))
  })

  it("warns if Hookline's own has services but no listeners", async () => {
    const { stderr } = await load('a.mjs', `${esm}${app}dispatcher.hook('mail.send', () => {})`)
    expect(stderr).toContain('If the application has another, export it.')
  })

  it.each([`${app}export { app }`, own])('reads another installation of Hookline', async (text) => {
    const links = { mitt: 'node_modules/mitt', hono: 'node_modules/hono' }
    const cwd = project({ 'a.mjs': esm + text }, links)
    for (const part of ['dist', 'package.json']) {
      cpSync(join(root, part), join(cwd, 'node_modules/hookline', part), { recursive: true })
    }
    expectPing(await list(cwd, 'a.mjs'))
  })
})

describe('TypeScript', () => {
  const typed = `${esm}enum Level {\n  Low,\n}\ndispatcher.on('ping', (): Level => Level.Low)`

  it.each(['module', 'commonjs'])('loads with tsx in a package of type %s', async (type) => {
    const cwd = project({ 'a.ts': typed, 'package.json': JSON.stringify({ type }) })
    expectPing(await list(cwd, 'a.ts', '--import', 'tsx'), /^a\.ts:5:\d+$/)
  })

  it('says how, if there is no loader', async () => {
    const { status, stderr } = await load('a.mts', typed)
    expect([status, stderr]).toEqual([2, expect.stringContaining('add --import tsx')])
  })
})

describe('a syntax error in an imported module', () => {
  const broken = '// One\n// Two\nconst total = = 1\n'

  it.each([
    ['a.mjs', `import './lib/b c.mjs'`, 'lib/b c.mjs', broken, /\(at \/\S+\/lib\/b c\.mjs:3:15\)/],
    ['a.mjs', `debugger; await import('./b.mjs')`, 'b.mjs', broken, /b\.mjs:3:15\)/],
    ['a.mjs', `import './b.cjs'`, 'b.cjs', broken, /b\.cjs:3\b/],
    ['a.cjs', `require('./b.cjs')`, 'b.cjs', broken, /b\.cjs:3\b/],
    ['a.mjs', `import './b.mjs'`, 'b.mjs', `\nimport { gone } from 'node:fs'`, /b\.mjs:2\b/],
    ['a.mjs', `import './b.mjs'`, 'b.mjs', `\nJSON.parse('{')`, /b\.mjs:2:6\)/],
  ])('is shown with its own place: %s with %s', async (file, text, other, otherText, place) => {
    const cwd = project({ [file]: text, [other]: otherText })
    expect(await list(cwd, file)).toEqual(failure(place))
  })

  it('is shown with its own place under tsx, and no advice to add tsx', async () => {
    const cwd = project({ 'a.mts': `import './b.ts'`, 'b.ts': broken })
    const result = await list(cwd, 'a.mts', '--import', 'tsx')
    expect(result).toEqual(failure(/b\.ts:3:\d+/))
    expect(result.stderr).not.toContain('add --import')
  })
})

describe('a module with a life of its own', () => {
  it('logs to stderr, however it writes', async () => {
    const logs = `import { writeSync } from 'node:fs'; console.log('one'); writeSync(1, 'two')`
    const result = await load('a.mjs', esm + own + logs)
    expectPing(result)
    expect(result.stderr).toBe('one\ntwo')
  })

  it('is ended, with its exit handlers, though it would run on', async () => {
    const life = `setInterval(() => {}, 1000); process.send('ready')
      process.on('SIGTERM', () => {}).on('exit', () => console.log('bye'))`
    const result = await load('a.mjs', esm + own + life)
    expectPing(result)
    expect(result.stderr).toBe('bye\n')
  })

  it.each([
    [`throw new TypeError('no\\nconfig\\x1b')`, /TypeError: no config\\u001b \(at .*a\.mjs:1:7\)/],
    [`throw null`, /Loading a\.mjs threw null/],
    [`import './gone.mjs'`, /Cannot find module .*gone\.mjs/],
    [`process.exit(0)`, /ended \(exit code 0\) before a\.mjs was read/],
  ])('fails the run with one line for: %s', async (text, message) => {
    expect(await load('a.mjs', text)).toEqual(failure(message))
  })

  it.each(['await new Promise(() => {})', 'for (;;);'])('is given up on in: %s', async (text) => {
    expect(await load('a.mjs', text, '--timeout', '0.5')).toEqual(failure(/still busy after 0.5/))
  })

  it('must exist', async () => {
    expect(await list(project({}), 'gone.js')).toEqual(failure(/no file "gone.js"/))
  })
})
