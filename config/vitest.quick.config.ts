// `npm run test:quick`. Vitest's `--exclude` does not reach projects, so each is narrowed here.
import { defineConfig, type UserWorkspaceConfig } from 'vitest/config'
import everything from '../vitest.config.ts'

const projects = (everything.test?.projects as UserWorkspaceConfig[])
  // Type tests run tsc in a child process.
  .filter(({ test }) => !test?.typecheck)
  .map(({ test, ...project }) => ({
    ...project,
    test: {
      ...test,
      exclude: [...(test?.exclude ?? []), '**/*.slow.test.ts'],
      // Starting a worker costs more than the tests in one of the core's files do.
      isolate: !String(test?.name).startsWith('core:'),
    },
  }))

export default defineConfig({ test: { projects, maxWorkers: '100%', silent: 'passed-only' } })
