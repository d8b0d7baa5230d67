import { entries } from './scripts/project.js'

/** @type {Partial<import('typedoc').TypeDocOptions> & Record<string, unknown>} */
export default {
  entryPoints: entries.map(({ source }) => source),
  plugin: ['typedoc-plugin-missing-exports', './scripts/typedoc-plugin.js'],
  out: 'docs/reference',
  readme: 'config/reference-front-page.md',
  // Every export is permanent, so helper types stay unexported. They get their pages all the same.
  internalModule: 'Types that are not exported',
  collapseInternalModule: true,
  excludeExternals: true,
  disableSources: true,
  excludeInternal: true,
  // `check:types` reports those.
  skipErrorChecking: true,
  treatWarningsAsErrors: true,
  validation: { notDocumented: true, invalidLink: true, notExported: true },
  requiredToBeDocumented: ['Class', 'Function', 'Interface', 'TypeAlias', 'Variable'],
}
