// `npm run mutate` changes the core and its shared code in one place at a time, and checks that a
// test notices.
import { mustMatch } from './must-match.js'

const output = 'coverage/mutation'

/** @type {import('@stryker-mutator/api/core').PartialStrykerOptions} */
export default {
  mutate: mustMatch(
    'packages/core/src/**/*.ts',
    'packages/internal/src/**/*.ts',
    // Only other entries use these, and their tests do not run here.
    '!**/internal/src/{editor-seams,peers,point-names,route-facts,scopes,shared-class,sql-session}.ts',
    '!**/*.{test,test-d}.ts',
    '!**/testing.ts',
    '!**/testing/**',
  ),
  // The sandbox gets the core and what its tests need, and nothing else.
  ignorePatterns: [
    '/*',
    '!/packages',
    '/packages/*',
    '!/packages/core',
    '!/packages/internal',
    '!/config',
    '!/scripts',
    '!/package.json',
    '!/vitest.config.ts',
  ],
  // Nothing is type-checked here, and the comment that this adds would shift every line.
  disableTypeChecks: false,
  testRunner: 'vitest',
  // Every test imports the whole core, so looking for the related ones only costs time.
  vitest: { configFile: 'config/vitest.mutation.config.ts', related: false },
  coverageAnalysis: 'perTest',
  // A timeout counts as a kill, so a busy machine must not cause one.
  timeoutMS: 30_000,
  incremental: true,
  incrementalFile: `${output}/incremental.json`,
  tempDirName: `${output}/sandboxes`,
  reporters: ['progress', 'clear-text', 'html', 'json'],
  clearTextReporter: { reportMutants: false, reportTests: false },
  htmlReporter: { fileName: `${output}/index.html` },
  jsonReporter: { fileName: `${output}/report.json` },
  thresholds: { high: 90, low: 90, break: 90 },
}
