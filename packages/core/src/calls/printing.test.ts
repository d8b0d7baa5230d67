import { inspect } from 'node:util'
import { expect, it } from 'vitest'
import { EventDispatcher } from '../index.ts'

class Vault {
  password = 'hunter2'
}

function eventOf(body, ...args) {
  const dispatcher = new EventDispatcher()
  let seen
  dispatcher.on(['after:*', 'error:*'], (event) => void (seen = event))
  const vault = new Vault()
  try {
    dispatcher.hook('vault.open', body).apply(
      vault,
      args.map((it) => it ?? vault),
    )
  } catch {
    // The event has the error.
  }
  return seen
}

it('prints the name, arguments and result, and only the class of the target', () => {
  const event = eventOf(() => 'opened', 'key', undefined)
  const shown = {
    name: 'after:vault.open',
    target: 'Vault',
    args: ['key', 'Vault'],
    result: 'opened',
  }
  expect(inspect(event)).toBe(inspect(shown))
  expect(JSON.parse(JSON.stringify(event))).toEqual(shown)
})

it('prints the error of a failed call', () => {
  const event = eventOf(() => JSON.parse('broken'))
  expect(JSON.parse(JSON.stringify(event)).error.name).toBe('SyntaxError')
  expect(inspect(event)).toContain('SyntaxError')
})

it('keeps the fields of the target out of a result that holds it', () => {
  const event = eventOf(function () {
    return { owner: this }
  })
  expect(JSON.parse(JSON.stringify(event)).result).toEqual({ owner: 'Vault' })
})

it('turns a cycle, a BigInt and a getter that throws into text', () => {
  const shared = { id: 1n }
  const cycle = { first: shared, second: shared }
  Object.assign(cycle, { self: cycle })
  const broken = { toJSON: () => JSON.parse('broken') }
  expect(JSON.parse(JSON.stringify(eventOf(() => broken, cycle)))).toMatchObject({
    args: [{ first: { id: '1' }, second: { id: '1' }, self: '[Circular]' }],
    result: '[Unreadable]',
  })
})

it('prints the name and payload of a custom event', () => {
  const event = new EventDispatcher().dispatch('paid', { cents: 5n })
  expect(inspect(event)).toBe("{ name: 'paid', payload: { cents: 5n } }")
  expect(JSON.stringify(event)).toBe('{"name":"paid","payload":{"cents":"5"}}')
})
