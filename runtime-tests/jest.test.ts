import { startPostgres, type Postgres } from '@hookline/test-tools'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { entries } from '../scripts/project.js'
import { Consumer } from './consumer.ts'
import { jest29, tools } from './tools.ts'

/** What each transformer's own manual sets up for TypeScript with decorators. None names Hookline. */
const transformers: Record<string, Record<string, object>> = {
  'ts-jest': {
    'jest.config.json': { preset: 'ts-jest' },
    'tsconfig.json': {
      include: ['jest'],
      compilerOptions: {
        module: 'commonjs',
        target: 'es2022',
        lib: ['es2022', 'dom', 'dom.iterable', 'esnext.disposable'],
        strict: true,
        esModuleInterop: true,
        experimentalDecorators: true,
        skipLibCheck: true,
      },
    },
  },
  SWC: {
    'jest.config.json': { transform: { '\\.[jt]s$': '@swc/jest' } },
    '.swcrc': { jsc: { parser: { syntax: 'typescript', decorators: true }, target: 'es2022' } },
  },
  Babel: {
    'babel.config.json': {
      presets: [
        ['@babel/preset-env', { targets: { node: 'current' } }],
        '@babel/preset-typescript',
      ],
      plugins: [['@babel/plugin-proposal-decorators', { version: '2023-11' }]],
    },
  },
}

const compilers = [
  '@babel/plugin-proposal-decorators',
  '@babel/preset-env',
  '@babel/preset-typescript',
  '@swc/jest',
]

let postgres: Postgres
beforeAll(async () => void (postgres = await startPostgres()))
afterAll(() => postgres?.stop())

/** A CommonJS project whose tests are the scenarios of these entries. */
function project(jest: string, transformer: string, names: string[]): Consumer {
  const app = Consumer.withEveryPeer('commonjs')
    .link(jest, 'jest', 'ts-jest')
    .link(tools, ...compilers)
  for (const [file, json] of Object.entries(transformers[transformer]))
    app.write(file, JSON.stringify(json))

  const declared = 'declare const test: (name: string, run: () => unknown, ms: number) => void'
  const check = app
    .read('scenarios/check.ts')
    .replace(/void steps\(\).*/, "test('passes', steps, 100_000)")
  app.write('jest/check.ts', `${declared}\n${check}`)
  for (const name of names) {
    const scenario = app
      .read(`scenarios/${name}.ts`)
      .replace('./check.js', './check')
      .replace('process.argv[2]', JSON.stringify(postgres.url))
    app.write(`jest/${name}.test.ts`, scenario)
  }
  return app
}

/** Runs the tests whose paths match, and gives how many files passed. */
async function passing(app: Consumer, pattern: string, ...flags: string[]): Promise<number> {
  const options = ['--runInBand', '--json', '--no-watchman', '--cacheDirectory=.cache']
  const report = await app.node(...flags, 'node_modules/jest/bin/jest.js', ...options, pattern)
  return JSON.parse(report).numPassedTestSuites
}

describe.each([
  [29, jest29],
  [30, tools],
])('Jest %i', (_, jest) => {
  it.each(Object.keys(transformers))(
    'runs every entry, and mocks services, under %s',
    async (transformer) => {
      const names = entries.map(({ name }) => name).filter((name) => name !== 'queue')
      const app = project(jest, transformer, names)
      app.write('jest/queue.test.js', "test('loads', () => void require('hookline/queue'))")
      expect(await passing(app, 'jest/')).toBe(entries.length + 1)
    },
    300_000,
  )

  it("opens the queue's database with the flag that its error names", async () => {
    const app = project(jest, 'SWC', ['queue'])
    // On Node 20, Jest 29 hides the symbol that the scenario's `await using` needs.
    const polyfill = "Symbol.asyncDispose ??= Symbol.for('nodejs.asyncDispose')"
    app.write('jest/queue.test.ts', `${polyfill}\n${app.read('jest/queue.test.ts')}`)
    await expect(passing(app, 'queue')).rejects.toThrow('NODE_OPTIONS=--experimental-vm-modules')
    expect(await passing(app, 'queue', '--experimental-vm-modules')).toBe(1)
  })
})
