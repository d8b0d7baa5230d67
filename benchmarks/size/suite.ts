import { gzipSync } from 'node:zlib'
import { build, version, type Plugin } from 'esbuild'
import { entries, readJson, root } from '../../scripts/project.js'
import { runInProcess } from '../harness/process.ts'
import type { Figures, Options, Suite } from '../harness/suite.ts'
import { number, table } from '../harness/table.ts'

const LIMIT_KB = 15
const processes = ({ quick }: Options): number => (quick ? 3 : 11)

const peers = ['tapable', 'hookable', '@feathersjs/hooks', 'tseep', 'eventemitter3', 'mitt']

interface Bundle {
  name: string
  title: string
  source: string
  /** The names of source files that do not count. */
  leftOut?: string[]
}

const whole = (specifier: string): Bundle => ({
  name: specifier,
  title: `\`${specifier}\``,
  source: `import * as all from '${specifier}'\nexport default all`,
})

const core = {
  name: 'hookline',
  title: '`hookline`, with mitt',
  source: `export * from 'hookline'`,
}

const strictChecks = ['warnings', 'required-guards', 'bypasses']
/** What the core would weigh if a bundler could drop these files. It is built from the source. */
const without = (name: string, parts: string, files: string[]): Bundle => ({
  name: `hookline-without-${name}`,
  title: `\`hookline\` if it had no ${parts}`,
  source: `export * from './packages/core/src/index.ts'`,
  leftOut: files,
})

const bundles: Bundle[] = [
  core,
  {
    name: 'hookline-shaken',
    title: '`hookline`: only `Hookable` and `dispatcher`',
    source: `export { dispatcher, Hookable } from 'hookline'`,
  },
  without('strict', 'strict or required-guard checks', strictChecks),
  without('verify', '`verify`', [...strictChecks, 'verify']),
  without('compiler', '`verify` and no compiler', [...strictChecks, 'verify', 'compiler']),
  ...entries.filter(({ name }) => name !== 'index').map(({ specifier }) => whole(specifier)),
  ...peers.map(whole),
]

const leaveOut = (files: string[]): Plugin => ({
  name: 'leave out',
  setup: ({ onResolve }) =>
    onResolve({ filter: new RegExp(`/(${files.join('|')})\\.ts$`) }, () => ({ external: true })),
})

/** The kilobytes of a bundle with our dependencies, but without the peers that a user installs. */
async function weigh({ source, leftOut }: Bundle): Promise<Figures> {
  const { outputFiles } = await build({
    stdin: { contents: source, resolveDir: root },
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    write: false,
    plugins: leftOut ? [leaveOut(leftOut)] : [],
    external: ['node:*', ...Object.keys(readJson('package.json').peerDependencies)],
  })
  const bytes = Buffer.concat(outputFiles.map((file) => file.contents))
  return { minified: bytes.length / 1000, gzipped: gzipSync(bytes, { level: 9 }).length / 1000 }
}

function importProgram(specifier: string): string {
  return `// Node loads the clock at its first use.
performance.now()
const start = performance.now()
const module = await import('${specifier}')
const ms = performance.now() - start
measure.check(Object.keys(module).length > 0, true)
measure.report({ ms })`
}

export const size: Suite = {
  name: 'size',
  title: 'Size and import time',

  cells: (options) => [
    ...bundles.map((it) => ({ name: `bundle/${it.name}`, run: () => weigh(it) })),
    ...['hookline', ...peers].map((name) => ({
      name: `import/${name}`,
      run: () =>
        runInProcess(`size/import/${name}`, importProgram(name), { processes: processes(options) }),
    })),
  ],

  report(figure, options) {
    const value = figure(`bundle/${core.name}`, 'gzipped')
    const rows = bundles.map(({ name, title }) => [
      title,
      figure(`bundle/${name}`, 'minified'),
      figure(`bundle/${name}`, 'gzipped'),
      figure(`import/${name}`, 'ms'),
    ])
    return {
      excerpts: { size: `The core is ${number(value)} kB, minified and gzipped.` },
      targets: [
        {
          what: 'The core with mitt, minified and gzipped',
          goal: `at most ${LIMIT_KB} kB`,
          limit: LIMIT_KB,
          value,
          shown: `${number(value)} kB`,
        },
      ],
      markdown: `
${table(['Import', 'Minified, kB', 'Gzipped, kB', 'Import, ms'], rows)}

Each is bundled for browsers and minified by esbuild ${version}, then gzipped at level 9; a kB is 1,000
bytes. An entry's figure includes what it uses of the core and of Hookline's dependencies, but no
optional peer such as zod. Import time is that of \`await import()\` in a new process: the median of
${processes(options)}.`,
    }
  },
}
