import { readFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { globSync } from 'tinyglobby'
import current from 'typescript'
import { describe, expect, it } from 'vitest'
import { mustMatch } from '../config/must-match.js'
import { entries, root } from '../scripts/project.js'
import { Consumer } from './consumer.ts'
import { peers } from './peers.ts'
import { requireTool } from './tools.ts'
import { tsc } from './tsc.ts'

const oldest: typeof current = requireTool('typescript')

/** Every type test, wherever it lies. The core is named apart so that it cannot drop out unseen. */
const typeTests = globSync(
  mustMatch('packages/core/src/**/*.test-d.ts', 'packages/*/src/**/*.test-d.ts'),
  { cwd: root },
)

/** A type test, turned from its entry's source on the built package. */
function againstTheBuild(file: string): string {
  const entry = entries.find(({ source }) => file.startsWith(`${dirname(source)}/`))
  if (!entry) throw new Error(`${file} belongs to no entry.`)
  return readFileSync(join(root, file), 'utf8')
    .replace(/'\.\.?\/[^']+\.ts'/g, `'${entry.specifier}'`)
    .replaceAll('@hookline/core', 'hookline')
    .replaceAll('@hookline/', 'hookline/')
}

// Were it missing from tools/, Node would find the root's compiler.
it('has the oldest TypeScript that the manual names', () => {
  expect(oldest.versionMajorMinor).toBe('5.4')
})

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
  const imported = [
    'vitest',
    'zod',
    'valibot',
    'arktype',
    'pg-boss',
    '@types/pg',
    '@electric-sql/pglite',
    'kysely',
    'knex',
    'drizzle-orm',
    'typeorm',
    'sequelize',
    '@mikro-orm/postgresql',
    'postgres',
  ]

  it.each(typeTests)('in %s', (file) => {
    const app = Consumer.withHookline(...imported)
    app.write(basename(file), againstTheBuild(file))
    const kinds = file.startsWith('packages/core/') ? [true, false] : [true]
    for (const experimentalDecorators of kinds) {
      tsc(app, [basename(file)], { noEmit: true, experimentalDecorators }, oldest)
    }
  })
})
