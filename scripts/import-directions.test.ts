import { ESLint } from 'eslint'
import ts from 'typescript-eslint'
import { expect, it } from 'vitest'
import { root } from './project.js'

// The real configuration, less the rules that need the file to exist.
const eslint = new ESLint({ cwd: root, overrideConfig: ts.configs.disableTypeChecked })

async function faults(file, code) {
  const [{ messages }] = await eslint.lintText(code, { filePath: `packages/${file}` })
  return messages.map(({ messageId, message }) => messageId ?? message)
}

it.each([
  ['core/src/a.ts', "import '@hookline/zod'", 'direction'],
  ['core/src/a.ts', "import 'node:fs'", 'direction'],
  ['core/src/a.ts', "import 'fs/promises'", 'direction'],
  ['core/src/a.ts', "export * from 'zod'", 'direction'],
  ['core/src/a.ts', "export type { Hono } from 'hono'", 'direction'],
  ['core/src/a.ts', "await import('zod')", 'direction'],
  ['core/src/a.ts', "export type Schema = import('zod').ZodType", 'direction'],
  ['core/src/model/a.ts', "import '../dispatcher.ts'", 'upward'],
  ['core/src/model/events.ts', "import '../calls/a.ts'", 'upward'],
  ['core/src/registry/a.ts', "export type { A } from '../calls/a.ts'", 'upward'],
  ['core/src/calls/a.ts', "import '../services/a.ts'", 'upward'],
  ['core/src/a.ts', "import './other/a.ts'", 'unlistedFolder'],
  ['debug/src/tracer/a.ts', "import '../endpoint/a.ts'", 'upward'],
  ['internal/src/a.ts', "import '@hookline/core'", 'direction'],
  ['rest/src/a.ts', "import '@hookline/plugins'", 'direction'],
  ['zod/src/a.ts', "import 'hookline'", 'direction'],
  ['zod/src/a.ts', "import '../../core/src/index.ts'", 'relative'],
  ['zod/src/a.test.ts', "import '../../core/src/index.ts'", 'relative'],
  ['zod/src/a.ts', "import '@hookline/core/src/types.ts'", 'deep'],
  ['zod/src/a.ts', "import './users.fixture.ts'", 'testCode'],
  ['example/src/a.ts', "import '@hookline/core'", 'unpublished'],
  ['debug/src/a.ts', "import 'preact'", 'direction'],
  ['inspector/src/a.ts', "import '@hookline/debug'", 'direction'],
  ['debug-protocol/src/a.ts', "import '@hookline/inspector'", 'direction'],
  ['queue/src/a.ts', "import '@hookline/test-tools'", 'testCode'],
  ['example/src/a.ts', "import '@hookline/test-tools'", 'testCode'],
  ['zod/src/a.test.ts', "import '@hookline/test-tools'", 'undeclared'],
  ['queue/src/a.test.ts', "import '../../../runtime-tests/run.ts'", 'relative'],
  ['unknown/src/a.ts', "import '@hookline/core'", 'unlisted'],
])('refuses in %s: %s', async (file, code, fault) => {
  expect(await faults(file, code)).toEqual([fault])
})

it.each([
  ['core/src/a.ts', "import 'mitt'; import './b.ts'"],
  ['core/src/a.test.ts', "import 'node:fs'; import 'vitest'; import '@hookline/zod'"],
  ['core/src/calls/a.ts', "import '@hookline/internal'; import '../model/a.ts'"],
  ['core/src/model/events.ts', "import '../dispatcher.ts'"],
  ['tsyringe/src/a.ts', "import '@hookline/core'; import 'node:async_hooks'"],
  ['debug/src/endpoint/a.ts', "import 'hono/html'; import '@hookline/inspector'"],
  ['inspector/src/a.tsx', "import 'preact/hooks'"],
  ['inspector/src/a.test.ts', "import '@hookline/debug'; import '@hookline/test-tools'"],
  ['example/src/a.test.ts', "import '@hookline/test-tools'"],
  ['plugins/src/a.ts', "import '@hookline/rest'; import 'jose'"],
  ['example/src/a.ts', "import 'hookline/zod'; import 'kysely'"],
])('accepts in %s: %s', async (file, code) => {
  expect(await faults(file, code)).toEqual([])
})

it('refuses any', async () => {
  expect(await faults('core/src/a.ts', 'export type Loose = any')).toEqual(['unexpectedAny'])
})
