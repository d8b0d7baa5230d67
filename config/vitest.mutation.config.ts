// The tests that Stryker runs for a mutant: the core's, on the loop and on compiled code.
import { join } from 'node:path'
import { defineConfig, type UserWorkspaceConfig } from 'vitest/config'
import { root } from '../scripts/project.js'
import everything from '../vitest.config.ts'
import { mustMatch } from './must-match.js'

// The sandbox shares node_modules, whose links to these workspaces lead to the unmutated checkout.
// Copies of the core share the first one's classes, so an unmutated copy must never load.
const alias = {
  '@hookline/core': join(root, ...mustMatch('packages/core/src/index.ts')),
  '@hookline/internal': join(root, ...mustMatch('packages/internal/src/index.ts')),
}

const overrides = {
  alias,
  // These reach nearly every mutant, and would add seconds to each.
  exclude: [
    ...mustMatch(
      'packages/core/src/random-*.test.ts',
      'packages/core/src/transparency.test.ts',
      'packages/core/src/calls/huge-plan.test.ts',
    ),
    '**/*.slow.test.ts',
  ],
  // `npm test` has already held these files to being quick.
  setupFiles: [],
  // Starting a worker costs more than a file's tests do. Each mutant still gets new workers.
  isolate: false,
  testTimeout: 60_000,
}

function project(name: string, include?: string[]): UserWorkspaceConfig {
  const all = everything.test?.projects as UserWorkspaceConfig[]
  const found = all.find(({ test }) => test?.name === name)
  if (!found) throw new Error(`vitest.config.ts has no project "${name}".`)
  return { ...found, test: { ...found.test, ...overrides, ...(include && { include }) } }
}

export default defineConfig({
  // The default lies in node_modules, which the sandbox shares with the checkout.
  cacheDir: 'coverage/vitest',
  test: {
    projects: [
      project('core:legacy'),
      project('core:compiled'),
      // Only the two decorators have code of their own for the standard kind.
      project(
        'core:standard',
        mustMatch('packages/core/src/hookable.test.ts', 'packages/core/src/registry/marks.test.ts'),
      ),
    ],
  },
})
