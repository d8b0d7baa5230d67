import { spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { root } from './project.js'

const block = (code, language = 'ts') => `\`\`\`${language}\n${code}\n\`\`\`\n`
const declare = (type) =>
  block(`import { dispatcher } from 'hookline'
declare module 'hookline' { interface Events { ping: ${type} } }
dispatcher.on('ping', (event): ${type} => event.payload)`)

const pages = {
  'wrong.md': `# Title\n\n${block('const a = 1')}\n- item\n\n  \`\`\`ts\n  a.trim()\n  \`\`\`\n`,
  'builds.md': [
    '<!-- setup\ndeclare const name: string\n-->\n',
    block('// size.ts\nexport const { length } = name\ninterface Box { size: number }'),
    block('const name: Box = { size: length }'),
    block("import { length as size } from './size.js'\nname.size = size"),
    block('class Song {}'),
    block('interface Song { title: string }\nnew Song().title.trim()'),
    block('npm test', 'sh'),
  ].join('\n'),
  'first.md': declare('string'),
  'second.md': declare('number'),
}

const folder = mkdtempSync(join(tmpdir(), 'hookline-docs-'))
let result

beforeAll(() => {
  for (const [name, text] of Object.entries(pages)) writeFileSync(join(folder, name), text)
  const args = [join(root, 'scripts/check-docs.js'), ...Object.keys(pages)]
  result = spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' })
})
afterAll(() => rmSync(folder, { recursive: true }))

it('fails with the line and column on the page', () => {
  expect(result.stderr).toMatch(/^wrong\.md:10:5 TS2339/)
  expect(result.status).toBe(1)
})

it('lets a block use, redeclare, extend and import what came before', () => {
  expect(result.stdout).toContain('blocks: 10')
  expect(result.stderr).not.toContain('builds.md')
})

it("keeps each page's declarations to itself", () => {
  expect(result.stderr).not.toMatch(/first\.md|second\.md/)
})
