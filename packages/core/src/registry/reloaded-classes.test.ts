import { runInThisContext } from 'node:vm'
import { afterEach, expect, it, vi } from 'vitest'
import { EventDispatcher, Hookable } from '../index.ts'

vi.resetModules()
const copies = { same: Hookable, other: (await import('../index.ts')).Hookable }

afterEach(() => vi.restoreAllMocks())

/** Evaluates a file that declares the service `users`. */
function load(dispatcher, filename, declaration, copy = 'same') {
  const text = `async (Hookable, dispatcher) => Hookable('users', { dispatcher })(${declaration})`
  return runInThisContext(text, { filename })(copies[copy], dispatcher)
}

const clashes = (dispatcher) => dispatcher.verify().some(({ code }) => code === 'NAME_CLASH')

it.each([
  [false, 'a.js?v=1', 'class A { a() {} }', 'a.js?v=22', 'class B { b() {} }', 'same'],
  [false, 'a.js', 'class Abc { a() {} }', 'b.js', 'class Abc { b() {} }', 'other'],
  [true, 'a.js', 'class Ab { a() {} }', 'b.js', 'class Ab { b() {} }', 'other'],
  [true, 'a.js', 'class Abc { a() {} }', 'b.js', 'class Xyz { b() {} }', 'other'],
  [true, 'a.js', 'class A { a() {} }', '.next/b.js', 'class A { a() {} }', 'same'],
  [true, '.next/a.js', 'class A {}', '.next/b.js', 'class B {}', 'same'],
  [true, 'a:1:2/a.js', 'class A {}', 'a:3:4/a.js', 'class B {}', 'same'],
])('clashes (%s) for %s: %s and %s: %s, by the %s copy', async (expected, ...files) => {
  const dispatcher = new EventDispatcher()
  await load(dispatcher, `/app/${files[0]}`, files[1])
  await load(dispatcher, `/app/${files[2]}`, files[3], files[4])
  expect(clashes(dispatcher)).toBe(expected)
})

it('knows a class again that has moved to a line and a column of two digits', async () => {
  const dispatcher = new EventDispatcher()
  for (const lines of [10, 20]) {
    const text = `${'\n'.repeat(lines)}async (mark, on) => ${' '.repeat(lines)}mark('s', on)(class {})`
    await runInThisContext(text, { filename: '/app/a.js' })(Hookable, { dispatcher })
  }
  expect(clashes(dispatcher)).toBe(false)
})

it.each([
  [false, ['a.js:1:1', 'Users'], ['a.js:2:1', 'Users']],
  [true, ['a.js:1:1', 'Users'], ['a.js:2:1', 'People']],
  [true, [undefined, 'Users'], [undefined, 'Users']],
])('clashes (%s) for %j and %j where stacks are only text', async (expected, ...declarations) => {
  const dispatcher = new EventDispatcher()
  for (const [place, name] of declarations) {
    vi.spyOn(Error, 'captureStackTrace').mockImplementation((it) => (it.stack = `f@${place}`))
    const declared = load(dispatcher, 'a.js', `class ${name} {}`)
    vi.restoreAllMocks()
    await declared
  }
  expect(clashes(dispatcher)).toBe(expected)
})

it('does not list a class again for an instance from before its reload', async () => {
  const dispatcher = new EventDispatcher()
  const Old = await load(dispatcher, '/app/a.js', 'class Users { old() {} }')
  await load(dispatcher, '/app/a.js', 'class Users { fresh() {} }')
  dispatcher.attach(new Old())
  expect(dispatcher.getServices()).toMatchObject([{ methods: [{ name: 'fresh' }] }])
})

it('keeps the functions that share the name of a class that is reloaded', async () => {
  const dispatcher = new EventDispatcher()
  dispatcher.hook('users.step', () => {})
  for (const method of ['old', 'fresh']) await load(dispatcher, 'a.js', `class { ${method}() {} }`)
  expect(dispatcher.getServices()[0].methods.map(({ name }) => name)).toEqual(['step', 'fresh'])
  expect(clashes(dispatcher)).toBe(false)
})
