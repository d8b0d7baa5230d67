import { expect, it } from 'vitest'
import { version } from 'zod/v4/core'
import { installedVersion, requirePeer } from './index.ts'

it.each(['12.9.3', '9.50.0', '12.39.99'])('refuses the older %s, with the cure', (installed) => {
  expect(() => requirePeer('hookline/queue', 'pg-boss', '12.40.0', installed)).toThrow(
    `hookline/queue needs pg-boss 12.40.0 or later, but ${installed} is installed. Run: npm install pg-boss@^12.40.0`,
  )
})

it.each(['12.40.0', '12.100.0', '13.0.0-beta.1', undefined])('takes %s', (installed) => {
  expect(() => requirePeer('hookline/queue', 'pg-boss', '12.40.0', installed)).not.toThrow()
})

it('finds the version that a module would import, if there is one', () => {
  const { major, minor, patch } = version
  expect(installedVersion('zod', import.meta.url)).toBe(`${major}.${minor}.${patch}`)
  expect(installedVersion('@hookline/absent', import.meta.url)).toBeUndefined()
  expect(installedVersion('zod', undefined)).toBeUndefined()
})
