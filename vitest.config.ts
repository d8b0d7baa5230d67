import { transform } from 'esbuild'
import { defineConfig, type Plugin, type TestProjectConfiguration } from 'vitest/config'
import { mustMatch } from './config/must-match.js'

/** Compiles test files with one kind of decorator, whatever the nearest tsconfig says. */
function decorators(kind: 'legacy' | 'standard'): Plugin {
  return {
    name: `${kind}-decorators`,
    enforce: 'pre',
    async transform(source, id) {
      if (!/\.test(-d)?\.ts$/.test(id)) return null
      const { code, map } = await transform(source, {
        loader: 'ts',
        target: 'es2022',
        sourcefile: id,
        sourcemap: true,
        tsconfigRaw: { compilerOptions: { experimentalDecorators: kind === 'legacy' } },
      })
      return { code, map }
    },
  }
}

/** Runs type tests with one kind of decorator. The tsconfig must include the same files. */
function typeTests(kind: 'legacy' | 'standard', packages: string): TestProjectConfiguration {
  const include = mustMatch(`packages/${packages}/src/**/*.test-d.ts`)
  const tsconfig = `config/tsconfig.${kind}-decorators.json`
  return {
    // Vitest parses the files to find their tests, and stumbles over decorators left as they are.
    plugins: [decorators(kind)],
    test: { name: `types:${kind}`, typecheck: { enabled: true, only: true, include, tsconfig } },
  }
}

const [planFile] = mustMatch('packages/core/src/calls/call-plan.ts')

/** Makes every plan hot at its first call, so that the tests run on compiled code. */
const compileAtOnce: Plugin = {
  name: 'compile-at-once',
  enforce: 'pre',
  transform(source, id) {
    if (!id.endsWith(`/${planFile}`)) return null
    const code = source.replace(/(?<=const HOT_CALLS = )[\d_]+/, '1')
    return code === source ? this.error(`${planFile} declares no HOT_CALLS.`) : { code, map: null }
  },
}

const setupFiles = ['config/quick-guard.ts']
const core = mustMatch('packages/core/src/**/*.test.ts')
// The random programs choose a path themselves, and need plans that compile at once.
const onTheLoop = { include: core, exclude: ['**/random-programs.test.ts'], setupFiles }

export default defineConfig({
  test: {
    projects: [
      { plugins: [decorators('legacy')], test: { name: 'core:legacy', ...onTheLoop } },
      { plugins: [decorators('standard')], test: { name: 'core:standard', ...onTheLoop } },
      {
        plugins: [decorators('legacy'), compileAtOnce],
        test: { name: 'core:compiled', include: core, setupFiles },
      },
      {
        oxc: { decorator: { legacy: true, emitDecoratorMetadata: true } },
        test: {
          name: 'packages',
          include: ['packages/*/src/**/*.test.ts'],
          exclude: core,
          setupFiles,
          testTimeout: 60_000,
          hookTimeout: 120_000,
        },
      },
      typeTests('legacy', '*'),
      typeTests('standard', 'core'),
      {
        test: {
          name: 'repository',
          include: ['{benchmarks,config,scripts}/**/*.test.ts'],
          setupFiles,
          testTimeout: 120_000,
          hookTimeout: 120_000,
        },
      },
    ],
  },
})
