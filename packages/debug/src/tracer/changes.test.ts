import { describe, expect, test, vi } from 'vitest'
import { fail, setUp } from './testing.ts'

/** The step of a listener that does `change` to the first argument, or replaces it. */
function stepOf(value, change, options?) {
  const { dispatcher, find, last } = setUp(options)
  dispatcher.on('before:users.find', ({ args }) => void change(args[0], args))
  find(value)
  return last().steps[0]
}
const pathsOf = (...input) => stepOf(...input).changes.map(({ path }) => path)

function recorded(value, options?) {
  const { find, last } = setUp({ values: true, ...options })
  find(value)
  return last().args[0]
}

class Money {
  #cents
  currency = 'EUR'
  constructor(cents) {
    this.#cents = cents
  }
  get cents() {
    return this.#cents
  }
}

describe('a change is found', () => {
  test.each([
    ['a field', { a: { b: 1 } }, (it) => it.a.b++, '.a.b'],
    ['a copy', { a: 1, b: [{}] }, (it, args) => (args[0] = { ...structuredClone(it), a: 2 }), '.a'],
    ['an array', [1], (it) => it.push(2), '[1]'],
    ['the end of a long array', Array(500).fill(0), (it) => it.push(2), ''],
    ['the end of a long text', { a: 'x'.repeat(9999) }, (it) => (it.a += '!'), '.a'],
    ['an odd key', {}, (it) => (it['a.b\n'] = 1), '["a.b\\n"]'],
    ['a long key', {}, (it) => (it['k'.repeat(9999)] = 1), `["${'k'.repeat(60)}…"]`],
    ['a Map', new Map([['a', { b: 1 }]]), (it) => it.get('a').b++, '.get("a").b'],
    ['a Set', new Set([1, 2]), (it) => it.delete(1), ''],
    ['a Date', { at: new Date(0) }, (it) => it.at.setTime(1), '.at'],
    ['a URL', new URL('http://a.test/'), (it) => (it.pathname = '/b'), '.pathname'],
    ['Headers', new Headers(), (it) => it.set('Accept', '*/*'), '.get("accept")'],
    ['a typed array', new Float64Array(4), (it) => (it[3] = 1), ''],
    ['an instance', new Money(1), (it) => (it.currency = 'USD'), '.currency'],
    ['a new instance', new Money(1), (_, args) => (args[0] = new Money(2)), ''],
    ['a new proxy', new Proxy({}, {}), (_, args) => (args[0] = new Proxy({}, {})), ''],
    ['a table of secrets', { tokens: {} }, (it) => (it.tokens.abc123 = 1), '.tokens'],
  ])('in %s', (_, value, change, path) => {
    expect(pathsOf(value, change)).toEqual([`args[0]${path}`])
  })

  test('with its kind, and without its values', () => {
    const step = stepOf({ a: 1, b: 1, c: NaN }, (it) => {
      delete it.a
      Object.assign(it, { b: 2, d: undefined })
    })
    expect(step.changes).toEqual([
      { path: 'args[0].a', kind: 'removed' },
      { path: 'args[0].b', kind: 'changed' },
      { path: 'args[0].d', kind: 'added' },
    ])
    expect(step.partial).toBeUndefined()
  })

  test('once in a cycle', () => {
    const node = { count: 1 }
    node.self = node
    expect(pathsOf(node, (it) => it.count++)).toEqual(['args[0].count'])
    expect(recorded(node)).toEqual({ count: 2, self: '[circular]' })
  })

  test('in a small part of a large context', () => {
    const row = () => Object.fromEntries(Array.from({ length: 50 }, (_, key) => [`f${key}`, {}]))
    const context = {
      request: new Request('http://localhost/'),
      result: Array.from({ length: 1000 }, row),
      data: { email: 'A', address: { city: 'B' } },
    }
    const step = stepOf(context, ({ data }) => (data.email = data.address.city = 'c'))
    expect(step.changes.map(({ path }) => path)).toEqual([
      'args[0].data.email',
      'args[0].data.address.city',
    ])
    expect(step.partial).toBe(true)
  })

  test('only within the bounds, which the step then says', () => {
    const change = (it) => it.a.b.c++
    const shallow = stepOf({ a: { b: { c: 1 } } }, change, { snapshot: { depth: 2 } })
    expect(shallow).toMatchObject({ changes: [], partial: true })
  })

  test('without inventing one where keys move past the bounds', () => {
    const options = { snapshot: { width: 2 } }
    expect(pathsOf({ a: 1, b: 1, c: 1 }, (it) => delete it.a, options)).toEqual(['args[0].a'])
  })
})

test('no getter, trap, iterator or toJSON runs', () => {
  const spy = vi.fn()
  const traps = new Proxy({}, { get: () => spy })
  const revoked = Proxy.revocable([], {})
  revoked.revoke()
  const spied = (object, ...keys) => {
    for (const key of keys) Object.defineProperty(object, key, { get: spy, enumerable: true })
    return object
  }
  const value = {
    plain: spied({ toJSON: spy }, 'lazy'),
    list: spied([], 0),
    map: spied(new Map([[1, 2]]), 'size', 'entries', Symbol.iterator),
    bytes: spied(new Uint8Array(2), 'byteLength', 'buffer'),
    error: spied(new Error(), 'message', 'code'),
    proxy: new Proxy({}, traps),
    heir: Object.create(new Proxy({}, traps)),
    revoked: revoked.proxy,
    impostor: Object.create(URL.prototype),
  }

  expect(recorded(value)).toMatchObject({
    plain: { lazy: '[getter]' },
    list: ['[getter]'],
    map: { 1: 2 },
    bytes: '[Uint8Array of 2 bytes]',
    proxy: '[Proxy]',
    revoked: '[Proxy]',
    impostor: '[URL]',
  })
  expect(spy).not.toHaveBeenCalled()
})

describe('values', () => {
  test('are nowhere by default, nor are messages and stacks', async () => {
    const { dispatcher, tracer, create, last } = setUp()
    dispatcher.on('before:users.create', ({ args }) => void (args[0].email = 'ada@example.com'))
    dispatcher.on('after:users.create', fail)
    await create({ email: 'Ada@Example.com', password: 'hunter2' }).catch(() => {})

    expect(last().error).toEqual({ name: 'RangeError', source: expect.any(String) })
    expect(JSON.stringify(tracer.calls())).not.toMatch(/example\.com|hunter2| {4}at /i)
  })

  test.each([
    [new (class NotFound extends Error {})('Ada'), { name: 'NotFound' }],
    [Object.assign(new Error('Ada'), { code: 404 }), { name: 'Error', code: 404 }],
    [new DOMException('Ada', 'AbortError'), { name: 'AbortError', code: 20 }],
    [{ name: 'Ada', code: '123456' }, { name: 'Object' }],
    ['Ada', { name: 'string' }],
    [null, { name: 'null' }],
  ])('stay out of the record of thrown value %#', async (thrown, expected) => {
    const { create, last } = setUp()
    await create(Promise.reject(thrown)).catch(() => {})
    expect({ ...last().error, source: undefined }).toEqual(expected)
  })

  test('on request show arguments, changes, results and messages, but no stack', () => {
    const { dispatcher, tracer, find, last } = setUp({ values: true })
    dispatcher.on('before:users.find', ({ args }) => void (args[0].email = 'a'))
    dispatcher.on('after:users.find', fail)
    dispatcher.on('error:users.find', (event) => void (event.result = [event.error]))
    find({ email: 'A' })

    const source = expect.stringMatching(/^\S+testing\.ts:\d+:\d+$/)
    const error = { name: 'RangeError', message: 'no access for ada@example.com' }
    expect(last()).toMatchObject({ args: [{ email: 'A' }], result: [error] })
    expect(last().steps[0].changes).toEqual([
      { path: 'args[0].email', kind: 'changed', before: 'A', after: 'a' },
    ])
    expect(last().steps[2].error).toEqual({ ...error, source })
    expect(JSON.stringify(tracer.calls())).not.toContain('    at ')
  })

  test('are masked under secret keys, at any depth and in any case', () => {
    const value = {
      user: { name: 'Ada', PASSWORD: 'hunter2', keys: [{ accessToken: { id: 'hunter2' } }] },
      headers: new Headers({ Authorization: 'hunter2', 'X-Api-Key': 'hunter2' }),
      map: new Map([['client_secret', 'hunter2']]),
      url: new URL('postgres://ada:hunter2@db.test/?token=hunter2'),
      bank_iban: 'hunter2',
    }
    const shown = recorded(value, { mask: ['IBAN'] })
    expect(shown.user).toEqual({
      name: 'Ada',
      PASSWORD: '[masked]',
      keys: [{ accessToken: '[masked]' }],
    })
    expect(JSON.stringify(shown)).not.toContain('hunter2')

    const step = stepOf(value, (it) => (it.user.keys[0].accessToken.id = 'new'), { values: true })
    expect(step.changes).toMatchObject([{ before: '[masked]', after: '[masked]' }])
  })

  test('that JSON lacks become text, and long ones are cut', () => {
    const value = [undefined, NaN, 1n, Symbol('s'), fail, new Date(0), /a/, Promise.resolve()]
    expect(recorded(value).join(' ')).toBe(
      '[undefined] [NaN] [1n] [Symbol(s)] [function fail] 1970-01-01T00:00:00.000Z /a/ [Promise]',
    )
    expect(recorded('x'.repeat(9999))).toBe(`${'x'.repeat(200)}…`)
    expect(recorded(Array(500).fill(0)).at(-1)).toBe('[400 more]')
    expect(Object.keys(recorded(JSON.parse('{"__proto__":{"a":1}}')))).toEqual(['__proto__'])
  })
})
