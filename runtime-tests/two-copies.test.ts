import { cpSync } from 'node:fs'
import { beforeAll, describe, expect, it } from 'vitest'
import { entries } from '../scripts/project.js'
import { Consumer } from './consumer.ts'
import { run } from './run.ts'

describe('two copies of one version', () => {
  let warnings: string
  let outcomes: Record<string, unknown>

  beforeAll(async () => {
    const app = Consumer.withEveryPeer()
    cpSync(app.path('node_modules/hookline'), app.path('node_modules/second'), { recursive: true })
    const specifiers = entries.map(({ specifier }) => specifier)
    const output = await run(app.folder, process.execPath, 'two-copies.js', ...specifiers)
    warnings = output.stderr
    outcomes = JSON.parse(output.stdout)
  })

  it('load without a warning', () => {
    expect([outcomes.areCopies, warnings]).toEqual([true, ''])
  })

  it.each([
    ['export one dispatcher', 'dispatcher', true],
    ["know each other's errors", 'unsharedErrors', []],
    ["answer with the status of the other's HTTP error", 'httpError', 409],
    ["answer 400 to the other's validation error", 'validation', 400],
    ['share the context of a request', 'requestContext', [200, '{"id":"1"}']],
    ["run the other's request guard", 'requestGuard', 403],
    ["wire the other's plugin", 'plugin', 202],
    ['share containers, listener classes and scopes', 'scope', ['ada']],
    ["serve the other's tracer", 'tracer', 1],
    ["hook the other's serializer", 'serializer', { title: 'Home' }],
  ])('%s', (_, use, outcome) => {
    expect(outcomes[use]).toEqual(outcome)
  })
})
