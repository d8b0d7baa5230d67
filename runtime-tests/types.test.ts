import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import current from 'typescript'
import { describe, it } from 'vitest'
import { entries, root } from '../scripts/project.js'
import { Consumer } from './consumer.ts'
import { peers } from './peers.ts'
import { requireTool } from './tools.ts'
import { tsc } from './tsc.ts'

const oldest: typeof current = requireTool('typescript')

const typeTestsBeside = (source: string): string[] =>
  readdirSync(join(root, dirname(source))).filter((file) => file.endsWith('.test-d.ts'))

/** The type tests beside an entry's source, turned on the built package. */
function copyTypeTests(app: Consumer, { specifier, source }): string[] {
  const files = typeTestsBeside(source)
  for (const file of files) {
    const text = readFileSync(join(root, dirname(source), file), 'utf8')
      .replace(/'\.\/\w+\.ts'/g, `'${specifier}'`)
      .replaceAll('@hookline/core', 'hookline')
      .replaceAll('@hookline/', 'hookline/')
    app.write(file, text)
  }
  return files
}

describe.each([oldest, current])('TypeScript $version', (ts) => {
  it.each(entries)('checks $specifier with only its own peers', ({ name }) => {
    const app = Consumer.withHookline(...(peers[name] ?? []))
    tsc(app, [`scenarios/${name}.ts`], { noEmit: true }, ts)
  })

  it.each(['commonjs', 'module'] as const)(
    'checks every entry under node16 in a %s package',
    (type) => {
      const app = Consumer.withEveryPeer(type)
      const scenarios = entries.map(({ name }) => `scenarios/${name}.ts`)
      tsc(app, scenarios, { noEmit: true, module: 'node16' }, ts)
    },
  )

  it("merges declare module 'hookline' when only a subpath is imported", () => {
    tsc(Consumer.withHookline(...peers.tsyringe), ['subpath-only.ts'], { noEmit: true }, ts)
  })
})

describe(`TypeScript ${oldest.version} finds the mistakes that the type tests make`, () => {
  const imported = ['vitest', 'zod', 'kysely', 'pg-boss', '@types/pg', '@electric-sql/pglite']

  it.each(entries.filter(({ source }) => typeTestsBeside(source)[0]))('in $specifier', (entry) => {
    const app = Consumer.withHookline(...imported)
    const files = copyTypeTests(app, entry)
    for (const experimentalDecorators of entry.name === 'index' ? [true, false] : [true]) {
      tsc(app, files, { noEmit: true, experimentalDecorators }, oldest)
    }
  })
})
