import { expect, it } from 'vitest'
import { mustMatch } from './must-match.js'

it('returns patterns that each find a file', () => {
  const patterns = ['config/*.js', 'package.json', '!**/*.test.ts']
  expect(mustMatch(...patterns)).toEqual(patterns)
})

it('names a pattern that finds nothing, although another finds something', () => {
  expect(() => mustMatch('package.json', 'gone/*.ts')).toThrow('No file matches "gone/*.ts"')
})

it('does not count the files that are left out', () => {
  expect(() => mustMatch('config/*.test.ts', '!**/*.test.ts')).toThrow('No file matches')
})

// CI does not run Stryker, so a path that has gone stale must fail here.
it('finds the files that the mutation configurations name', async () => {
  await expect(import('./stryker.config.js')).resolves.toBeDefined()
  await expect(import('./vitest.mutation.config.ts')).resolves.toBeDefined()
})
