import { readFileSync } from 'node:fs'
import { expect, it } from 'vitest'
import { processWide, shareClass, VERSION } from './index.ts'

it('knows the version that is published', () => {
  const manifest = readFileSync(new URL('../../../package.json', import.meta.url), 'utf8')
  expect(VERSION).toBe(JSON.parse(manifest).version)
})

it('creates one value for each name', () => {
  const values = ['a', 'a', 'b'].map((name, index) => processWide(`test.${name}`, () => index))
  expect(values).toEqual([0, 0, 2])
})

it('lets a shared class recognize the instances of its twin, and no others', () => {
  const [first, second] = [1, 2].map(() => {
    class Base {}
    class Missing extends Base {}
    shareClass('test.Base', Base)
    shareClass('test.Missing', Missing)
    return { Base, Missing, Own: class extends Base {} }
  })
  expect(new first.Missing()).toBeInstanceOf(second.Missing)
  expect(new first.Own()).toBeInstanceOf(second.Base)
  expect(new first.Own()).toBeInstanceOf(first.Own)
  expect(new first.Base()).not.toBeInstanceOf(second.Missing)
  expect(new first.Missing()).not.toBeInstanceOf(second.Own)
  expect([null, 1, {}].some((it) => it instanceof second.Base)).toBe(false)
})
