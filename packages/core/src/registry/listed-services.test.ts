import { expect, it } from 'vitest'
import { EventDispatcher, Hookable } from '../index.ts'

const noop = () => {}

it('lists a function with the source that it was first given, until one is async', () => {
  const dispatcher = new EventDispatcher()
  const told = []
  dispatcher.changes.on('serviceAdded', (service) => told.push(service))
  for (const [source, async] of Object.entries({ a: false, b: false, c: true, d: true, e: false }))
    dispatcher.hook('mail.send', noop, { source, async })
  const service = { name: 'mail', source: 'a', extends: [], properties: [] }
  expect(told).toStrictEqual([
    { ...service, methods: [{ name: 'send', async: false, source: 'a' }] },
    { ...service, methods: [{ name: 'send', async: true, source: 'c' }] },
  ])
})

it("keeps a function out of its namesake class's hook points on other dispatchers", () => {
  const [first, second] = [new EventDispatcher(), new EventDispatcher()]
  const Users = Hookable('users', { dispatcher: first })(class {})
  second.attach(new Users())
  first.hook('users.step', noop)
  expect(second.getServices()).toMatchObject([{ methods: [] }])
})

it("lists an ancestor's listeners for the method that is asked for, by any of its names", () => {
  const dispatcher = new EventDispatcher()
  dispatcher.hook('users.step', noop)
  @Hookable('base', { dispatcher, renamed: { add: 'save', put: 'save', get: 'find' } })
  class Base {
    find() {}
    save() {}
  }
  Hookable('users')(class extends Base {})
  for (const name of ['base.find', 'base.save', 'users.other'])
    dispatcher.on(`before:${name}`, noop, { name })
  const listed = (method) => dispatcher.getListeners(`before:users.${method}`).map((it) => it.name)
  expect(['save', 'add', 'put', 'get', 'other'].flatMap(listed)).toEqual([
    ...Array(3).fill('base.save'),
    'base.find',
    'users.other',
  ])
  expect(dispatcher.getServices()[1].methods.map(({ oldNames }) => oldNames)).toEqual([
    ['get'],
    ['add', 'put'],
  ])
})

it('does not take a custom event for the hook point of that name', () => {
  const dispatcher = new EventDispatcher()
  dispatcher.hook('users.save', noop)
  dispatcher.on('users.save', noop)
  expect(dispatcher.hasListeners('users.save')).toBe(true)
})
