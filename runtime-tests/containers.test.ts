import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { root } from '../scripts/project.js'
import { Consumer } from './consumer.ts'
import { tools } from './tools.ts'
import { tsc } from './tsc.ts'

/** A project with the manual's recipes, each in the file that its first line names. */
function withRecipes(...packages: string[]): Consumer {
  const app = Consumer.withHookline().link(tools, ...packages)
  const page = readFileSync(join(root, 'docs/compatibility.md'), 'utf8')
  for (const [, file, code] of page.matchAll(/^```mts\n\/\/ (\S+)\n(.*?)^```/gms)) {
    app.write(file, code)
  }
  return app
}

it("Awilix's recipe builds a listener when needed, for its own application", async () => {
  const app = withRecipes('awilix')
  tsc(app, ['awilix.ts'])
  expect(await app.node('out/awilix.js')).toBe('passed')
})
