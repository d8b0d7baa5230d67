import { startPostgres, type Postgres } from '@hookline/test-tools'
import { build } from 'esbuild'
import { afterAll, beforeAll, describe, it } from 'vitest'
import { entries, readJson } from '../scripts/project.js'
import { Consumer } from './consumer.ts'
import { reportIn, usualReport } from './core-report.ts'
import { peers } from './peers.ts'
import { bun, deno, node } from './tools.ts'

const NO_EVAL = '--disallow-code-generation-from-strings'
const onNode = (major: number, ...flags: string[]) => [
  node(major),
  '--enable-source-maps',
  ...flags,
]
const onBun = [bun(), '--no-install']
const onDeno = [deno(), 'run', '--allow-all', '--cached-only', '--sloppy-imports']

// Bun and Deno compile the TypeScript themselves.
const runtimes: [label: string, command: string[], file: string][] = [
  ...[20, 22, 24].flatMap((major): typeof runtimes => [
    [`Node ${major} by import`, onNode(major), 'esm/*.js'],
    [`Node ${major} by require`, onNode(major), 'cjs/*.js'],
  ]),
  ['Node without eval', onNode(24, NO_EVAL), 'esm/*.js'],
  ['Bun', onBun, 'scenarios/*.ts'],
  ['Deno', onDeno, 'scenarios/*.ts'],
]

let postgres: Postgres
beforeAll(async () => void (postgres = await startPostgres()))
afterAll(() => postgres?.stop())

describe.each(entries)('$specifier, with only its own peers', ({ name }) => {
  let app: Consumer
  beforeAll(async () => {
    app = Consumer.withHookline(...(peers[name] ?? []))
    app.write('cjs/package.json', '{ "type": "commonjs" }')
    for (const format of ['esm', 'cjs'] as const) {
      await build({
        entryPoints: [app.path(`scenarios/${name}.ts`)],
        outdir: app.path(format),
        format,
        target: 'es2022',
        bundle: true,
        packages: 'external',
        sourcemap: true,
      })
    }
  })

  it.for(runtimes)('runs on %s', async ([, [command, ...flags], file], { expect }) => {
    const output = await app.run(command, ...flags, file.replace('*', name), postgres.url)
    if (name !== 'index') expect(output).toBe('passed')
    else expect(reportIn(output)).toEqual({ ...usualReport, compiled: !flags.includes(NO_EVAL) })
  })
})

it.for([
  ['Bun', onBun],
  ['Deno', onDeno],
] as const)('%s keeps jobs in a folder', async ([, [command, ...flags]], { expect }) => {
  const app = Consumer.withHookline('pg-boss', '@electric-sql/pglite')
  expect(await app.run(command, ...flags, 'scenarios/queue.ts', 'jobs')).toBe('passed')
})

it.for([20, 22, 24])('the command reads a module on Node %i', async (major, { expect }) => {
  const app = Consumer.withHookline()
  const hookline = (...args) => app.run(node(major), 'node_modules/.bin/hookline', ...args)
  const listed = JSON.parse(await hookline('listeners', '--json', '--module', 'plain.js'))
  expect(listed['after:greeter.greet'][0].source).toMatch(/^plain\.js:10:\d+$/)
  expect(await hookline('--version')).toBe(readJson('package.json').version)
})
