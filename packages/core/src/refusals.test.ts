import { expect, it } from 'vitest'
import { EventDispatcher, extend, Hookable, On } from './index.ts'
import { withCode } from './testing.ts'

const noop = () => {}
const service = (options?) =>
  Hookable('users', { dispatcher: new EventDispatcher(), ...options })(
    class Users {
      find() {}
    },
  )

it.each([
  ['"services" of EventDispatcher', () => new EventDispatcher({ services: [{}] })],
  ['"onError" of EventDispatcher', () => new EventDispatcher({ onError: 'log' })],
  ['The options of EventDispatcher must be an object', () => new EventDispatcher(null)],
  ['The options of a listener on "a"', (it) => it.on('a', noop, ['guard'])],
  ['"target" of a listener on "*" must be an object', (it) => it.on('*', noop, { target: 1 })],
  ['An event name', (it) => it.on(['a', ''], noop)],
  ['use "when" for a listener on "a"', (it) => it.on('a', noop, { target: {} })],
  ['The listener on "a"', (it) => it.off('a', 'log')],
  ['The name of a hook point', (it) => it.hook('s.*', noop)],
  ['The body of "s.run"', (it) => it.hook('s.run', {})],
  ['"cancelled" of hook', (it) => it.hook('s.run', noop, { cancelled: true })],
  ['The name of a group', (it) => it.group(1, noop)],
  ['The function of group "audit"', (it) => it.group('audit')],
  ['A batch must be a function', (it) => it.batch([])],
  ['The "begin" of an observer', (it) => it.observe({})],
  ['The "only" of an observer', (it) => it.observe({ begin: noop, only: [1] })],
  ['"compile" must be true or false', (it) => (it.compile = 0)],
  ['"signal" of drain', (it) => it.drain({ signal: null })],
  ['The type of a change', (it) => it.changes.off('added', noop)],
  ['one of listenerAdded, listenerRemoved, serviceAdded', (it) => it.changes.on('', noop)],
  ['The handler of "serviceAdded"', (it) => it.changes.on('serviceAdded', {})],
  ['goes on a method', () => On('a')({ run: 1 }, 'run')],
  ['goes on a method', () => On('a')({}, 'missing')],
  ['"renamed" of @Hookable', () => service({ renamed: 'find' })],
  ['"renamed" takes', () => service({ renamed: { 'old*': 'find' } })],
  ['"renamed" takes', () => service({ renamed: { '': 'find' } })],
  ['"methods" of extend', () => extend(service(), { methods: 1 })],
])('says %s (%#)', (text, attempt) => {
  expect(() => attempt(new EventDispatcher())).toThrow(withCode('INVALID_ARGUMENT', text))
})

it.each([
  ['LOCKED', 'before lock()', (it) => (it.lock(), it.group('audit', noop))],
  ['ALREADY_ATTACHED', '"users" instance', (it) => it.attach(attached())],
  ['MEMBER_EXISTS', '"find" already', () => extend(service(), { methods: { find() {} } })],
  ['NOT_HOOKABLE', 'null is no hookable class', (it) => it.attach(null)],
  ['NO_LISTENERS', 'Mark a method with @On', (it) => it.subscribe(Object.create(null))],
])('throws %s, and says %s', (code, text, attempt) => {
  expect(() => attempt(new EventDispatcher())).toThrow(withCode(code, text))
})

function attached() {
  return new EventDispatcher().attach(new (service())())
}
