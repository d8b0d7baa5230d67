import { readdirSync, readFileSync } from 'node:fs'
import { defineConfig, type Rolldown, type UserConfig } from 'tsdown'
import { bundlePage } from './packages/inspector/src/bundle.ts'
import { entries } from './scripts/project.js'

/** `declare module 'hookline'` merges only if the index is in the user's program, so put it there. */
const loadIndexTypes: Rolldown.Plugin = {
  name: 'load-index-types',
  generateBundle(_options, bundle) {
    for (const { name } of entries) {
      const chunk = bundle[`${name}.d.ts`]
      if (name !== 'index' && chunk?.type === 'chunk') {
        chunk.code = `import "./index.js";\n${chunk.code}`
      }
    }
  },
}

/** Puts the finished inspector in place of the module that bundles it. */
const embedPage: Rolldown.Plugin = {
  name: 'embed-page',
  load: {
    filter: { id: /inspector[\\/]src[\\/]bundle\.ts$/ },
    handler: () => `export const bundlePage = () => (${JSON.stringify(bundlePage())})`,
  },
}

/** `hookline/zod` takes other libraries' schemas too, so its types must do without zod's. */
const optionalZodTypes: Rolldown.Plugin = {
  name: 'optional-zod-types',
  generateBundle(_options, { 'zod.d.ts': chunk }) {
    if (chunk?.type !== 'chunk') return this.error('The build has no zod.d.ts.')
    chunk.code = chunk.code.replace(/^import .* from "zod\//m, '// @ts-ignore zod is optional.\n$&')
  },
}

/**
 * Gives CommonJS the declarations of the ES modules. With a second set, a program that has both
 * kinds of file would have two `Services` interfaces and two `EventDispatcher` types.
 */
const forwardTypes: Rolldown.Plugin = {
  name: 'forward-types',
  generateBundle() {
    for (const { name } of entries) {
      const source = [
        ...(name === 'index' ? [] : ['import "./index.cjs";']),
        '// @ts-ignore Under node16 CommonJS may not import an ES module, but only types are read here.',
        `export * from "../${name}.js";\n`,
      ].join('\n')
      this.emitFile({ type: 'asset', fileName: `${name}.d.cts`, source })
    }
  },
}

/** These dependencies have no CommonJS build, so ours holds what it uses of them. */
const esmOnly = ['devalue', 'jose']

const copyLicences: Rolldown.Plugin = {
  name: 'copy-licences',
  generateBundle() {
    for (const name of esmOnly) {
      const file = readdirSync(`node_modules/${name}`).find((it) => it.startsWith('LICENSE'))
      const source = readFileSync(`node_modules/${name}/${file}`)
      this.emitFile({ type: 'asset', fileName: `licences/${name}.txt`, source })
    }
  },
}

const entry = Object.fromEntries(entries.map(({ name, source }) => [name, source]))

const modules: UserConfig = {
  entry: {
    ...entry,
    // The bin, and the process in which it loads a module. Neither is an export.
    cli: 'packages/cli/src/main.ts',
    'cli-loader': 'packages/cli/src/loader.ts',
  },
  platform: 'neutral',
  target: 'es2022',
  dts: { eager: true },
  // In a folder, or a chunk takes the name `index.d.ts` from the entry. Without a hash, since a
  // cached build is restored over the last one and old names would pile up.
  outputOptions: { chunkFileNames: 'chunks/[name].js' },
  deps: { neverBundle: [/^node:/] },
  plugins: [embedPage, loadIndexTypes, optionalZodTypes],
}

/** For loaders that cannot `require` an ES module, such as Jest's. Node and bundlers can. */
const commonJs: UserConfig = {
  entry,
  format: 'cjs',
  outDir: 'dist/cjs',
  target: 'es2022',
  dts: false,
  outputOptions: { chunkFileNames: 'chunks/[name].cjs' },
  deps: { alwaysBundle: esmOnly.map((name) => new RegExp(`^${name}(/|$)`)), onlyBundle: esmOnly },
  plugins: [embedPage, forwardTypes, copyLicences],
}

export default defineConfig([modules, commonJs])
