import { EventDispatcher, Hookable } from '@hookline/core'
import { expect, it } from 'vitest'
import { record } from './index.ts'

const failure = new Error('taken')

function setUp() {
  @Hookable('users')
  class Users {
    async create(name) {
      if (name === 'root') throw failure
      return { name }
    }
    count() {
      return Promise.resolve(3)
    }
  }
  const dispatcher = new EventDispatcher()
  return { dispatcher, users: dispatcher.attach(new Users()) }
}

it('records results, errors and payloads of what matches, once each', async () => {
  const { dispatcher, users } = setUp()
  const { calls } = record(dispatcher, ['users.*', '*.create', 'order.paid'])
  await users.create('ada')
  await expect(users.create('root')).rejects.toBe(failure)
  await users.count()
  dispatcher.dispatch('order.paid', 42)
  dispatcher.dispatch('order.shipped', 42)

  expect(calls).toStrictEqual([
    { name: 'users.create', args: ['ada'], result: { name: 'ada' } },
    { name: 'users.create', args: ['root'], error: failure },
    { name: 'users.count', args: [], result: 3 },
    { name: 'order.paid', args: [], payload: 42 },
  ])
})

it('records what the caller gets, whatever listeners stop, retry or replace', async () => {
  const { dispatcher, users } = setUp()
  const { calls } = record(dispatcher, 'users.create')
  dispatcher.on('after:users.create', (event) => event.stopPropagation())
  dispatcher.on('around:users.create', async (event, next) => {
    await next()
    await next()
    event.result = 'replaced'
  })
  expect(await users.create('ada')).toBe('replaced')
  expect(calls).toStrictEqual([{ name: 'users.create', args: ['ada'], result: 'replaced' }])
})

it('records a refused call, and a custom event whose listener throws', async () => {
  const { dispatcher, users } = setUp()
  dispatcher.on('before:users.create', () => false, { guard: true })
  dispatcher.on('order.paid', () => Promise.reject(failure))
  dispatcher.lock()
  const { calls } = record(dispatcher, '*')
  await expect(users.create('ada')).rejects.toThrow()
  await expect(dispatcher.dispatchAsync('order.paid', 1)).rejects.toBe(failure)
  expect(calls).toMatchObject([
    { error: { code: 'GUARD_REFUSED' } },
    { payload: 1, error: failure },
  ])
})

it('stops when disposed, even for a call that is under way', async () => {
  const { dispatcher, users } = setUp()
  const recording = record(dispatcher, 'users.*')
  await users.create('ada')
  const late = users.create('bob')
  recording[Symbol.dispose]()
  await late
  await users.create('eve')
  expect(recording.calls.map(({ args }) => args)).toEqual([['ada']])
})

it('refuses what could record nothing', () => {
  const { dispatcher } = setUp()
  expect(() => record(dispatcher, 'after:users.create')).toThrow('without a phase')
  expect(() => record(dispatcher, [])).toThrow('needs a name')
  expect(() => record(dispatcher)).toThrow('A name to record')
  expect(() => record('users.*')).toThrow('must be an EventDispatcher')
})
