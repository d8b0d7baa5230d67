/** Programs that were written against a release must compile and run, unchanged, in every later one. */
import { createHash } from 'node:crypto'
import { cpSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { startPostgres } from '@hookline/test-tools'
import ts from 'typescript'
import { describe, expect, it, onTestFinished } from 'vitest'
import { root } from '../scripts/project.js'
import { Consumer } from './consumer.ts'
import { tsc } from './tsc.ts'

const released = join(root, 'runtime-tests/released')

/** A checkout may have turned line ends into CRLF, which is no edit. */
const read = (file: string) => readFileSync(join(released, file), 'utf8').replaceAll('\r\n', '\n')

/** The hash of each file, by its path, from lines as `sha256sum` writes them. */
const recorded = Object.fromEntries(
  read('SHA256SUMS')
    .trim()
    .split('\n')
    .map((line) => line.split(/ [ *]/).reverse()),
)

const installed = [
  '@electric-sql/pglite',
  '@opentelemetry/api',
  '@opentelemetry/context-async-hooks',
  '@opentelemetry/sdk-trace-base',
  '@types/node',
  '@types/pg',
  'kysely',
  'pg',
  'pg-boss',
  'reflect-metadata',
  'tsyringe',
  'zod',
]

/** `noUnusedLocals` makes an import proof that the export is used. */
const standard = { types: ['node'], noUnusedLocals: true }
const legacy = { ...standard, experimentalDecorators: true, emitDecoratorMetadata: true }

/** The names that a program imports, each as `entry name`. */
function importsOf(file: string): string[] {
  const { statements } = ts.createSourceFile(file, read(file), ts.ScriptTarget.Latest)
  return statements.filter(ts.isImportDeclaration).flatMap(({ importClause, moduleSpecifier }) => {
    const names = importClause?.namedBindings
    if (!names || !ts.isNamedImports(names) || !ts.isStringLiteral(moduleSpecifier)) return []
    return names.elements.map(
      (each) => `${moduleSpecifier.text} ${(each.propertyName ?? each.name).text}`,
    )
  })
}

/** A program that imports pg is given the URL of an empty database. */
async function argumentsOf(file: string): Promise<string[]> {
  if (!/^import pg from 'pg'$/m.test(read(file))) return []
  const server = await startPostgres()
  onTestFinished(() => server.stop())
  return [server.url]
}

const releases = readdirSync(released).filter((name) => /^\d/.test(name))
const filesOf = (release: string) =>
  readdirSync(join(released, release))
    .filter((name) => !name.startsWith('.'))
    .map((name) => `${release}/${name}`)

it('has every released program as it was recorded', () => {
  const hashes = releases
    .flatMap(filesOf)
    .map((file) => [file, createHash('sha256').update(read(file)).digest('hex')])
  expect(releases).toContain('1.0.0')
  expect(
    Object.fromEntries(hashes),
    'Restore a changed or missing file. Add the hash of a new one to released/SHA256SUMS.',
  ).toEqual(recorded)
})

describe.each(releases)('the programs written against %s', (release) => {
  const programs = filesOf(release).filter(
    (file) => file.endsWith('.ts') && !file.endsWith('/assertions.ts'),
  )

  it('use every export of every entry', () => {
    const entries: Record<string, string[]> = JSON.parse(read(`${release}/exports.json`))
    const exported = Object.entries(entries).flatMap(([entry, names]) =>
      names.map((name) => `${entry} ${name}`),
    )
    const used = new Set(programs.flatMap(importsOf))
    expect(exported).not.toEqual([])
    expect(exported.filter((name) => !used.has(name))).toEqual([])
  })

  // tsyringe needs legacy decorators. Any other program that has decorators runs under both kinds.
  const runs = programs.flatMap((file) => {
    if (importsOf(file).some((name) => name.startsWith('tsyringe ')))
      return [{ file, decorators: 'legacy' }]
    const kinds = /^\s*@\w/m.test(read(file)) ? ['standard', 'legacy'] : ['none']
    return kinds.map((decorators) => ({ file, decorators }))
  })

  it.each(runs)(
    '$file compiles and passes (decorators: $decorators)',
    async ({ file, decorators }) => {
      const app = Consumer.withHookline(...installed)
      cpSync(join(released, release), app.path(release), { recursive: true })
      tsc(app, [file], decorators === 'legacy' ? legacy : standard)
      const program = `out/${file.replace(/ts$/, 'js')}`
      expect(await app.node(program, ...(await argumentsOf(file)))).toMatch(/^passed$/m)
    },
  )
})
