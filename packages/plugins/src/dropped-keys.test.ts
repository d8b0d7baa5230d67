import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { failure, fileOf, marking, start } from './testing.ts'

const Limit = z.object({ limit: z.number().default(5) })
const pluginOf = (config) => ({ id: 'p', name: 'P', config, run() {} })
const wiringOf = (config, more?) => ({ 'before:math.add': [{ plugin: 'p', config, ...more }] })

describe.each([
  ['a preprocessor', z.preprocess((it) => it, Limit), { limt: 1 }, ['limt']],
  ['an intersection', Limit.and(z.object({})), { limt: 1 }, ['limt']],
  ['a tuple', z.tuple([z.string()], Limit), ['a', { limt: 1 }], [1, 'limt']],
  ['a union', z.union([z.string(), Limit]), { limt: 1 }, ['limt']],
  [
    'a discriminated union',
    z.discriminatedUnion('by', [Limit.extend({ by: z.literal('ip') })]),
    { by: 'ip', limt: 1 },
    ['limt'],
  ],
])('a misspelt setting inside %s', (_, config, given, path) => {
  const own = [pluginOf(config)]

  test('is refused in a new entry', async () => {
    const { plugins } = await start({ plugins: own })
    expect((await failure(plugins.save(wiringOf(given)))).issues).toMatchObject([
      { code: 'INVALID_CONFIG', path: ['config', ...path] },
    ])
  })

  test('loads from a file, and stays until its entry is changed', async () => {
    const { plugins } = await start({ plugins: own, file: await fileOf(wiringOf(given)) })
    const wiring = { ...marking('a'), ...wiringOf(given) }
    await plugins.save(wiring)
    await plugins.reload()
    expect(plugins.wiring()).toEqual(wiring)
    const changed = wiringOf(given, { priority: 1 })
    expect((await failure(plugins.save(changed))).code).toBe('INVALID_WIRING')
  })
})

test.each([
  ['a preprocessor renames', z.preprocess(({ max }) => ({ limit: max }), Limit), { max: 1 }],
  ['a preprocessor reads', z.preprocess((it) => ({ ...it, limit: it.max }), Limit), { max: 1 }],
  ['a preprocessor adds', z.preprocess((it) => ({ ...it, more: 1 }), Limit), { limit: 1 }],
  ['one side of an intersection has', Limit.and(z.object({ a: z.int() })), { limit: 1, a: 1 }],
  ['a later member of a union has', z.union([z.object({ a: z.int() }), Limit]), { limit: 1 }],
])('a setting that %s is accepted', async (_, config, given) => {
  const { plugins } = await start({ plugins: [pluginOf(config)] })
  await plugins.save(wiringOf(given))
  expect(plugins.wiring()).toEqual(wiringOf(given))
})
