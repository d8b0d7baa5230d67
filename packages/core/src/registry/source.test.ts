import { afterEach, expect, it, vi } from 'vitest'
import { callerOf } from '../index.ts'

afterEach(() => vi.restoreAllMocks())

it.each([
  ['Error\n    at main (/app/src/a.ts:1:2)', '/app', 'src/a.ts:1:2'],
  ['Error\n    at /app/src/a.ts:1:2', '/app', 'src/a.ts:1:2'],
  ['Error\n    at /application/a.ts:1:2', '/app', '/application/a.ts:1:2'],
  ['Error\n    at /app/a.ts:1:2', '/', '/app/a.ts:1:2'],
  ['Error\n    at async file:///app/my%20app/a.js?v=1:1:2', '/app', 'my app/a.js:1:2'],
  ['Error\n    at file:///app/100%/a.js:1:2', '/app', '100%/a.js:1:2'],
  ['Error\n    at f (/app/a (copy)/a.js:1:2)', '/app', 'a (copy)/a.js:1:2'],
  ['Error\n    at /app/a (copy)/a.js:1:2', '/app', 'a (copy)/a.js:1:2'],
  ['Error\n    at Array.map (<anonymous>)\n    at f (/app/a.js:1:2)', '/app', 'a.js:1:2'],
  ['Error\n    at f (C:\\app\\a.js:1:2)', 'C:\\app', 'a.js:1:2'],
  ['Error\n    at file:///C:/app/a.js:1:2', 'C:\\app', 'a.js:1:2'],
  ['main@https://example.com/@scope/a.js:1:2\n', undefined, 'https://example.com/@scope/a.js:1:2'],
  [undefined, '/app', 'unknown'],
])('reads the stack %j in %s as %s', (stack, directory, expected) => {
  vi.spyOn(Error, 'captureStackTrace').mockImplementation((trace) => void (trace.stack = stack))
  vi.spyOn(process, 'cwd').mockImplementation(() => directory.toString())
  const source = callerOf(() => {})
  vi.restoreAllMocks()
  expect(source).toBe(expected)
})

it('works under any stack trace limit, and leaves it as it was', () => {
  const limit = Error.stackTraceLimit
  const here = () => callerOf(here)
  Error.stackTraceLimit = 0
  const [source, after] = [here(), Error.stackTraceLimit]
  Error.stackTraceLimit = limit
  expect([source, after]).toEqual([expect.stringContaining('source.test.ts'), 0])
})
