// `npm run test:quick`. Vitest's `--exclude` does not reach projects, so each is narrowed here.
import { defineConfig, type UserWorkspaceConfig } from 'vitest/config'
import everything from '../vitest.config.ts'
import { mustMatch } from './must-match.js'

/**
 * Starting a worker and importing the library cost more than most files' tests do, so these share
 * workers, as the core's do. The other packages' tests change what is global to a process.
 */
const sharing = mustMatch(
  ...['debug', 'plugins', 'rest', 'serializer'].map((it) => `packages/${it}/src/**/*.test.ts`),
)

function narrow(
  { test, ...project }: UserWorkspaceConfig,
  { exclude = [], ...settings }: NonNullable<UserWorkspaceConfig['test']>,
): UserWorkspaceConfig {
  const leftOut = [...(test?.exclude ?? []), ...exclude, '**/*.slow.test.ts']
  return { ...project, test: { ...test, ...settings, exclude: leftOut } }
}

const projects = (everything.test?.projects as UserWorkspaceConfig[])
  // Type tests run tsc in a child process.
  .filter(({ test }) => !test?.typecheck)
  .flatMap((project) => {
    const name = String(project.test?.name)
    if (name !== 'packages') return narrow(project, { isolate: !name.startsWith('core:') })
    return [
      narrow(project, { name: 'packages:sharing', include: sharing, isolate: false }),
      narrow(project, { exclude: sharing }),
    ]
  })

export default defineConfig({ test: { projects, maxWorkers: '100%', silent: 'passed-only' } })
