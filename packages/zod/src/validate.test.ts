import { setImmediate as nextTurn } from 'node:timers/promises'
import { EventDispatcher, Hookable, HooklineError } from '@hookline/core'
import { describe, expect, test, vi } from 'vitest'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { ValidationError, validate } from './index.ts'

const NewUser = z.object({ email: z.email().toLowerCase(), role: z.string().default('member') })

function setUp() {
  const dispatcher = new EventDispatcher()
  const body = vi.fn((...args) => args[0])
  @Hookable('users', { dispatcher })
  class Users {
    sync(...args) {
      return body(...args)
    }
    async async(...args) {
      return body(...args)
    }
    promised(...args) {
      return Promise.resolve(body(...args))
    }
  }
  return { dispatcher, body, users: new Users() }
}

async function failureOf(call) {
  try {
    await call()
  } catch (error) {
    return error
  }
  throw new Error('The call succeeded.')
}

describe.each(['sync', 'async', 'promised'])('on the %s method', (method) => {
  const point = `users.${method}`

  test("parsed arguments replace the originals and leave the caller's object alone", async () => {
    const { dispatcher, body, users } = setUp()
    validate(dispatcher, point, { args: [NewUser, undefined, z.coerce.number()] })
    const input = { email: 'ADA@example.com', admin: true }

    await users[method](input, 'unchecked', '3', 'extra')

    const parsed = { email: 'ada@example.com', role: 'member' }
    expect(body).toHaveBeenCalledExactlyOnceWith(parsed, 'unchecked', 3, 'extra')
    expect(input).toEqual({ email: 'ADA@example.com', admin: true })
  })

  test('a missing argument gets its default, stays out if optional, and else fails', async () => {
    const { dispatcher, body, users } = setUp()
    validate(dispatcher, point, { args: [z.string(), z.number().default(10), z.any().optional()] })
    await users[method]('a')
    expect(body.mock.calls).toEqual([['a', 10]])
    expect(await failureOf(() => users[method]())).toMatchObject({ issues: [{ argument: 0 }] })
  })

  test('a failure lists the issues of all arguments, each with its path', async () => {
    const { dispatcher, users } = setUp()
    validate(dispatcher, point, { args: [NewUser, z.array(z.number())] })

    const error = await failureOf(() => users[method]({ email: 'hunter2' }, [1, 'x']))

    expect(error).toBeInstanceOf(ValidationError)
    expect(error).toBeInstanceOf(HooklineError)
    expect(error).toMatchObject({
      name: 'ValidationError',
      code: 'VALIDATION_FAILED',
      part: 'args',
      issues: [
        { argument: 0, path: ['email'], code: 'invalid_format' },
        { argument: 1, path: [1], code: 'invalid_type' },
      ],
    })
    expect(error.message).toContain(`${point}: args[0].email: Invalid email address; args[1][1]`)
    expect(error.message + JSON.stringify(error)).not.toContain('hunter2')
  })

  test('invalid input reaches no before or after listener of ordinary priority', async () => {
    const { dispatcher, body, users } = setUp()
    const [sendMail, report] = [vi.fn(), vi.fn()]
    dispatcher.on(['before:*', `before:${point}`, `after:${point}`], sendMail)
    dispatcher.on(`error:${point}`, report)
    validate(dispatcher, point, { args: [NewUser] })

    await failureOf(() => users[method]({}))

    expect(sendMail).not.toHaveBeenCalled()
    expect(body).not.toHaveBeenCalled()
    expect(report).toHaveBeenCalledOnce()
  })

  test('the result is parsed after ordinary listeners have changed it', async () => {
    const { dispatcher, users } = setUp()
    validate(dispatcher, point, { result: z.object({ id: z.number() }) })
    dispatcher.on(`after:${point}`, (event) => void (event.result.password = 'secret'))

    expect(await users[method]({ id: 1 })).toEqual({ id: 1 })
    const error = await failureOf(() => users[method]({ id: 'one' }))
    expect(error).toMatchObject({ part: 'result', issues: [{ path: ['id'] }] })
    expect(error.message).toContain('result.id')
  })

  test('stopping propagation skips neither check', async () => {
    const { dispatcher, users } = setUp()
    validate(dispatcher, point, { args: [z.number()], result: z.number().positive() })
    dispatcher.on(['before:*', 'after:*'], (event) => event.stopPropagation(), { priority: 9999 })

    expect(await failureOf(() => users[method]('x'))).toMatchObject({ part: 'args' })
    expect(await failureOf(() => users[method](-1))).toMatchObject({ part: 'result' })
  })

  test("an error thrown inside a schema is the caller's error", async () => {
    const { dispatcher, users } = setUp()
    const outage = new Error('no database')
    const schema = z.any().refine(() => {
      throw outage
    })
    validate(dispatcher, point, { args: [schema] })
    expect(await failureOf(() => users[method](1))).toBe(outage)
  })
})

test('a synchronous method stays synchronous, and verify() finds no problem', () => {
  const { dispatcher, users } = setUp()
  validate(dispatcher, 'users.sync', { args: [mini.string()], result: z.string().toUpperCase() })
  expect(users.sync('a')).toBe('A')
  expect(() => users.sync(1)).toThrow(ValidationError)
  expect(dispatcher.verify()).toEqual([])
})

test('an async method awaits async schemas and runs each refinement once', async () => {
  const { dispatcher, users } = setUp()
  const isFree = vi.fn(async (name) => name !== 'taken')
  const result = z.string().transform(async (name) => `${name}!`)
  validate(dispatcher, 'users.async', { args: [z.string().refine(isFree, 'Taken')], result })

  expect(await users.async('ada')).toBe('ada!')
  expect(isFree).toHaveBeenCalledOnce()
  await expect(users.async('taken')).rejects.toThrow('args[0]: Taken')
})

test('a plain function that returns a promise needs the async option for an async schema', async () => {
  const dispatcher = new EventDispatcher()
  const count = () => Promise.resolve(1)
  validate(dispatcher, 'stock.count', { result: z.number().transform(async (n) => n + 1) })

  await expect(dispatcher.hook('stock.count', count)()).rejects.toMatchObject({
    code: 'ASYNC_SCHEMA',
  })
  expect(await dispatcher.hook('stock.count', count, { async: true })()).toBe(2)
})

test.each([
  ['refinement', z.string().refine(async () => true)],
  ['transform', z.string().transform(async (text) => text)],
  ['zod/mini transform', mini.transform(async (text) => text)],
  ['refinement that rejects', z.string().refine(() => Promise.reject(new Error('unhandled')))],
])('an async %s on a synchronous method fails with the cure', async (_, name) => {
  const { dispatcher, body, users } = setUp()
  validate(dispatcher, 'users.sync', { args: [z.object({ name })] })

  expect(() => users.sync({ name: 'ada' })).toThrow(/users\.sync is asynchronous.*`async` option/)
  expect(body).not.toHaveBeenCalled()
  // Vitest fails the run on an unhandled rejection, which would surface in this turn.
  await nextTurn()
})

test("the listeners are listed as guards at the caller's line, until they are removed", () => {
  const { dispatcher, users } = setUp()
  const remove = validate(dispatcher, 'users.sync', { args: [z.number()], result: z.number() })
  const listed = { name: 'validate', guard: true, source: expect.stringContaining('validate.test') }

  expect(dispatcher.getListeners()).toMatchObject({
    'before:users.sync': [{ ...listed, priority: 1000 }],
    'after:users.sync': [{ ...listed, priority: -1000 }],
  })
  remove()
  expect(dispatcher.hasListeners()).toBe(false)
  expect(users.sync('x')).toBe('x')
})

test('listener options apply, and a pattern serves sync and async methods alike', async () => {
  const { dispatcher, users } = setUp()
  const options = { name: 'ids', priority: 7, when: (event) => event.args[0] !== 'me' }
  validate(dispatcher, 'users.*', { args: [z.number()] }, options)

  expect(dispatcher.getListeners('before:users.sync')).toMatchObject([{ name: 'ids', priority: 7 }])
  expect(users.sync('me')).toBe('me')
  expect(() => users.sync('x')).toThrow('users.sync')
  await expect(users.async('x')).rejects.toThrow('users.async')
})

test("the message stays short and on one line, whatever the caller's keys", async () => {
  const { dispatcher, users } = setUp()
  validate(dispatcher, 'users.sync', { args: [z.strictObject({}), z.array(z.number())] })

  const error = await failureOf(() => users.sync({ 'a\n\x1b[2J': 1 }, Array(20).fill('x')))

  expect(error.issues).toHaveLength(21)
  expect(error.message).toMatch(/and 16 more$/)
  expect(error.message).not.toMatch(/\p{Cc}/u)
})

test.each([
  ['an empty name', ['', { result: z.any() }], 'name of a hook point'],
  ['a service without a method', ['users', { result: z.any() }], 'name of a hook point'],
  ['a name with a phase', ['before:users.sync', { result: z.any() }], "Write 'users.sync'"],
  ['no schemas', ['users.sync'], 'no schema'],
  ['a bare schema', ['users.sync', NewUser], 'args: [schema'],
  ['args that are no array', ['users.sync', { args: NewUser }], 'no array'],
  ['a misspelt key', ['users.sync', { args: [NewUser], results: NewUser }], "key 'results'"],
  [
    'a shape for a schema',
    ['users.sync', { args: [NewUser], result: NewUser.shape }],
    'no Standard',
  ],
  ['a background check', ['users.sync', { args: [NewUser] }, { background: true }], 'background'],
])('%s is refused, and nothing is registered', (_, args, message) => {
  const { dispatcher } = setUp()
  expect(() => validate(dispatcher, ...args)).toThrow(message)
  expect(dispatcher.hasListeners()).toBe(false)
})
