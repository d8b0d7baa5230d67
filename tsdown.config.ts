import { defineConfig, type Rolldown } from 'tsdown'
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

export default defineConfig({
  entry: {
    ...Object.fromEntries(entries.map(({ name, source }) => [name, source])),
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
  plugins: [embedPage, loadIndexTypes],
})
