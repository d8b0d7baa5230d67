import { describe, expect, it } from 'vitest'
import { forms, setUp } from './testing.ts'

describe.each(forms)('a dotted exclusion in %s', (form) => {
  const author = { id: 7, name: 'ada', email: 'a@example.com', team: { email: 't@example.com' } }
  const shown = { id: 7, team: { email: 't@example.com' } }
  const excludeFields = ['author.email', 'author.name']

  it.each([
    ['plain data', {}],
    ['a property', { properties: ['author'] }],
    ['a reference', { kinds: { author: 'reference' } }],
    ['named fields', { kinds: { author: 'reference' }, fields: ['author', 'email', 'team'] }],
  ])("removes that field's own key and no other, in %s", async (_, options) => {
    const { run } = setUp(form, { excludeFields, ...options })
    const post = { name: 'post', email: 'p@example.com' }
    expect(await run({ ...post, author })).toStrictEqual({ ...post, author: shown })
    expect(await run([{ author: new Set([author]) }])).toStrictEqual([{ author: [shown] }])
  })

  it('starts at any depth, and passes through Maps and toJSON', async () => {
    const { run } = setUp(form, { excludeFields, excludeProperties: ['a.b.c'] })
    const b = { c: 1, d: 2 }
    expect(
      await run({ replies: [{ author }], a: new Map([['b', { toJSON: () => b }]]), b }),
    ).toEqual({
      replies: [{ author: shown }],
      a: { b: { d: 2 } },
      b,
    })
  })

  it("matches whole keys, those with dots too, and not the serializer's name", async () => {
    const { run } = setUp(form, { excludeFields: ['a.b.c', 'things.id'] })
    const kept = { id: 1, xa: { b: { c: 1 } } }
    const input = { ...kept, 'a.b.c': 1, 'a.b': { c: 1 }, a: { 'b.c': 1 } }
    expect(await run(input)).toStrictEqual({ ...kept, 'a.b': {}, a: {} })
  })

  it.each(['parts.cost', '_children.cost'])('reaches children as %s', async (path) => {
    const { run } = setUp(form, { children: 'parts', excludeFields: [path] })
    expect(await run({ cost: 3, parts: [{ id: 2, cost: 1 }] })).toStrictEqual({
      cost: 3,
      _children: [{ id: 2 }],
    })
  })

  it("reaches a file's fixed keys and custom fields", async () => {
    const { run } = setUp(form, {
      kinds: { cover: 'image' },
      customFields: true,
      excludeFields: ['cover.size', 'cover.gps', 'cover._custom_fields.by.email'],
    })
    const cover = { url: '/a.png', size: 5, gps: 'here', by: { id: 7, email: 'a@example.com' } }
    expect(await run({ cover })).toStrictEqual({
      cover: { url: '/a.png', _custom_fields: { by: { id: 7 } } },
    })
  })

  it('holds when a listener changes other options, until one lifts it', async () => {
    const { run, dispatcher } = setUp(form, {
      kinds: { author: 'reference' },
      excludeFields: [...excludeFields, 'author.team.email'],
    })
    dispatcher.on('before:things.*', ({ args: [step] }) => void (step.options.maxDepth = 5))
    expect(await run({ author })).toStrictEqual({ author: { id: 7, team: {} } })
    dispatcher.on(
      'before:things.field',
      ({ args: [step] }) => void (step.options.excludeFields = []),
    )
    expect(await run({ author })).toStrictEqual({ author })
  })
})

describe.each(forms)('what toJSON hides in %s', (form) => {
  const donor = { id: 1, name: 'Ada', city: 'London', toJSON: () => ({ id: 'public' }) }

  it.each([
    [{}, { id: 'public' }],
    [{ fields: ['id', 'city'] }, { id: 'public', city: 'London' }],
    [{ fields: ['name'] }, { id: 'public', name: 'Ada' }],
    [{ properties: ['id', 'name'] }, { id: 1, name: 'Ada' }],
  ])('comes out only if it is named: %j', async (options, expected) => {
    expect(await setUp(form, options).run(donor)).toStrictEqual(expected)
  })

  it('stays hidden in a child, and in a reference past the last depth', async () => {
    const { run } = setUp(form, { kinds: { donor: 'reference' }, children: 'all', maxDepth: 2 })
    expect(await run({ all: [donor, { donor }] })).toStrictEqual({
      _children: [{ id: 'public' }, { donor: { id: 'public' } }],
    })
  })

  it('does not include an id that it merely lacks', async () => {
    const { run } = setUp(form)
    expect(await run({ ...donor, toJSON: () => ({ name: 'A.' }) })).toEqual({ id: 1, name: 'A.' })
    expect(await run({ ...donor, toJSON: () => ({ id: null }) })).toEqual({ id: null })
  })

  it('leaves a key object in a reference as its primitive, with no record step', async () => {
    const { run, dispatcher } = setUp(form, { kinds: { owner: 'reference' } })
    const names = []
    dispatcher.on('before:things.record', ({ args: [step] }) => void names.push(step.name))
    expect(await run({ owner: { value: 7, toJSON: () => 'u7' } })).toStrictEqual({ owner: 'u7' })
    expect(names).toEqual([undefined])
  })
})
