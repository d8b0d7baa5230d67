import { build } from 'esbuild'
import { describe, expect, it } from 'vitest'
import { Consumer } from './consumer.ts'
import { reportIn, usualReport } from './core-report.ts'
import { requireTool, tools } from './tools.ts'
import { tsc } from './tsc.ts'

const source = 'scenarios/index.ts'
const output = 'out/scenarios/index.js'

function esbuild(app: Consumer, legacy: boolean, options = {}) {
  return build({
    entryPoints: [app.path(source)],
    outfile: app.path(output),
    format: 'esm',
    target: 'es2022',
    bundle: true,
    sourcemap: true,
    tsconfigRaw: { compilerOptions: { experimentalDecorators: legacy } },
    ...options,
  })
}

function swc(app: Consumer, legacy: boolean, minify = false) {
  const transform = legacy
    ? { legacyDecorator: true, decoratorMetadata: true }
    : { decoratorVersion: '2023-11' }
  for (const name of ['index', 'check']) {
    const { code } = requireTool('@swc/core').transformSync(app.read(`scenarios/${name}.ts`), {
      sourceFileName: `../../scenarios/${name}.ts`,
      sourceMaps: 'inline',
      minify,
      jsc: {
        parser: { syntax: 'typescript', decorators: true },
        target: 'es2022',
        transform,
        minify: { compress: minify, mangle: minify && { topLevel: true } },
      },
    })
    app.write(`out/scenarios/${name}.js`, code)
  }
}

function babel(app: Consumer, legacy: boolean) {
  for (const name of ['index', 'check']) {
    const { code } = requireTool('@babel/core').transformSync(app.read(`scenarios/${name}.ts`), {
      cwd: tools,
      filename: `${name}.ts`,
      sourceFileName: `../../scenarios/${name}.ts`,
      sourceMaps: 'inline',
      presets: ['@babel/preset-typescript'],
      plugins: [['@babel/plugin-proposal-decorators', { version: legacy ? 'legacy' : '2023-11' }]],
    })
    app.write(`out/scenarios/${name}.js`, code)
  }
}

const flags = (legacy) => ({ experimentalDecorators: legacy, emitDecoratorMetadata: legacy })

const compilers: Record<string, (app: Consumer, legacy: boolean) => unknown> = {
  tsc: (app, legacy) => tsc(app, [source], flags(legacy)),
  'the oldest tsc': (app, legacy) => tsc(app, [source], flags(legacy), requireTool('typescript')),
  esbuild: (app, legacy) => esbuild(app, legacy, { packages: 'external' }),
  'esbuild, minified with Hookline': (app, legacy) => esbuild(app, legacy, { minify: true }),
  Babel: babel,
  SWC: swc,
  'SWC, minified': (app, legacy) => swc(app, legacy, true),
}

describe.each(['legacy', 'standard'])('%s decorators', (kind) => {
  it.each(Object.keys(compilers))('run when compiled by %s', async (compiler) => {
    const app = Consumer.withHookline()
    await compilers[compiler](app, kind === 'legacy')
    // SWC's source map does not give a legacy decorator its own line.
    const isVague = kind === 'legacy' && compiler.startsWith('SWC')
    const On = isVague ? expect.stringMatching(/^scenarios\/index\.ts:\d+/) : usualReport.On
    expect(reportIn(await app.node(output))).toEqual({ ...usualReport, On })
  })
})
