/**
 * Runs ahead of every test file. Unless the file is named `*.slow.test.ts`, it fails on using a
 * child process, a database or the build. A browser and PostgreSQL are child processes too.
 */
import childProcess from 'node:child_process'
import { syncBuiltinESMExports } from 'node:module'
import { afterAll, expect, vi } from 'vitest'
import { entries } from '../scripts/project.js'

const launchers = ['exec', 'execFile', 'execFileSync', 'execSync', 'fork', 'spawn', 'spawnSync']

function guard(): void {
  let refusal: Error | undefined
  const refuse = (need: string) =>
    function (): never {
      throw (refusal = new Error(`This file needs ${need}. Name it *.slow.test.ts.`))
    }

  const originals = { ...childProcess }
  for (const name of launchers) Reflect.set(childProcess, name, refuse('a child process'))
  syncBuiltinESMExports()
  vi.doMock('@electric-sql/pglite', refuse('a database'))
  for (const { specifier } of entries) vi.doMock(specifier, refuse(`the build of ${specifier}`))

  afterAll(() => {
    Object.assign(childProcess, originals)
    syncBuiltinESMExports()
    // The code under test may have caught it.
    if (refusal) throw refusal
  })
}

if (!expect.getState().testPath?.endsWith('.slow.test.ts')) guard()
