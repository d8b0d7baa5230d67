import { writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { afterAll, expect, test } from 'vitest'
import { cleanUp, startExample, temporaryFolder } from './testing/example-process.ts'

afterAll(cleanUp)

const pathOf = (name: string) => JSON.stringify(createRequire(import.meta.url).resolve(name))

test('records spans of calls and listeners once an SDK is loaded', async () => {
  const sdk = join(temporaryFolder(), 'sdk.cjs')
  writeFileSync(
    sdk,
    `const { trace } = require(${pathOf('@opentelemetry/api')})
    const { BasicTracerProvider } = require(${pathOf('@opentelemetry/sdk-trace-base')})
    const printer = { onStart() {}, onEnd: (span) => console.log('span: ' + span.name) }
    trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [printer] }))`,
  )
  const app = await startExample({
    DATA_DIR: temporaryFolder(),
    NODE_OPTIONS: `--require ${JSON.stringify(sdk)}`,
  })
  expect((await app.stranger('GET', '/api/albums/1')).status).toBe(200)

  const spans = (await app.stop()).stdout.match(/(?<=^span: ).*/gm)
  expect(spans).toEqual(expect.arrayContaining(['api.albums.get', 'albums.get', 'before validate']))
  expect(spans).not.toContain('albums.field')
})
