import { cleanEnv, port } from 'envalid'
import { describe, expect, it } from 'vitest'
import { forms, setUp } from './testing.ts'

describe.each(forms)('plain data in %s', (form) => {
  const { run } = setUp(form)
  const shared = { a: 1 }

  it.each<[string, unknown, unknown]>([
    ['a date', new Date(0), '1970-01-01T00:00:00.000Z'],
    ['an invalid date', new Date(NaN), null],
    ['a BigInt', 2n ** 64n, '18446744073709551616'],
    ['null', null, null],
    ['numbers that JSON lacks', [NaN, -Infinity], [null, null]],
    ['a Map', new Map().set('a', 1n).set(2, [true]), { a: '1', 2: [true] }],
    ['a Set', new Set([1, 'a']), [1, 'a']],
    ['a typed array', Uint8Array.of(1, 2), [1, 2]],
    ['a Buffer', Buffer.of(1), { type: 'Buffer', data: [1] }],
    ['a URL', new URL('https://example.com'), 'https://example.com/'],
    ['toJSON', { toJSON: () => ({ at: 1n }) }, { at: '1' }],
    ['a date from toJSON', { toJSON: () => new Date(0) }, '1970-01-01T00:00:00.000Z'],
    ['non-data in an object', { a: undefined, b: Symbol(), c() {} }, {}],
    ['non-data in a list', [undefined, Symbol(), () => {}], [null, null, null]],
    ['settings that throw on an unknown key', cleanEnv({ A: '1' }, { A: port() }), { A: 1 }],
    ['an object that occurs twice', [shared, { shared }], [{ a: 1 }, { shared: { a: 1 } }]],
  ])('converts %s', async (_name, value, expected) => {
    expect(await run({ value })).toStrictEqual({ value: expected })
  })

  it('names the path of a cycle', async () => {
    const data = { 'a list': [] as unknown[] }
    data['a list'].push({ toJSON: () => ({ back: data }) })
    await expect(run([{ data }])).rejects.toMatchObject({
      code: 'CIRCULAR_DATA',
      path: 'things[0].data["a list"][0].back',
    })
  })

  it('refuses a Map that would lose entries', async () => {
    for (const map of [new Map([[{}, 1]]), new Map().set(1, 1).set('1', 2)]) {
      await expect(run({ map })).rejects.toMatchObject({ code: 'INVALID_VALUE' })
    }
  })
})
