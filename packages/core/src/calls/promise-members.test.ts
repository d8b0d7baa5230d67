import { describe, expect, it, vi } from 'vitest'
import { EventDispatcher } from '../index.ts'
import { tick, withCode } from '../testing.ts'

function pass(promise, ...options) {
  const dispatcher = new EventDispatcher()
  for (const it of options) dispatcher.on('after:*', (event) => void (event.result += '!'), it)
  return dispatcher.hook('s.pass', () => promise)()
}

describe('a member of a promise that after listeners wait for', () => {
  const withMembers = (members) => Object.assign(Promise.resolve('row'), members)

  it.each([null, undefined, 0, 'text', { plain: true }])('gives %o past a guard', (value) => {
    const returned = pass(withMembers({ field: value, method: () => value }), { guard: true })
    expect([returned.field, returned.method()]).toEqual([value, value])
  })

  it.each([
    ['a promise', Promise.resolve('secret')],
    ['a thenable', { then() {} }],
    ['a stream', (async function* () {})()],
  ])('gives %s only if none of them is a guard', (_, body) => {
    expect(pass(withMembers({ body }), {}).body).toBe(body)
    const guarded = pass(withMembers({ body }), {}, { guard: true })
    expect(() => guarded.body).toThrow(withCode('UNGUARDED_RESULT', 'use "body" inside the method'))
  })

  it('leaves no unhandled rejection when a guard keeps it from the caller', async () => {
    const returned = pass(withMembers({ json: () => Promise.reject(Error()) }), { guard: true })
    expect(returned.json).toThrow(withCode('UNGUARDED_RESULT'))
    await tick()
  })

  it("is the nearest of its name, and none stands in for the promise's own", async () => {
    class Base extends Promise {
      kind() {
        return 'base'
      }
    }
    class Reply extends Base {
      kind() {
        return 'reply'
      }
    }
    const returned = pass(Reply.resolve('row'), {})
    expect([returned.kind(), returned.constructor]).toEqual(['reply', Reply])
    expect(Object.getOwnPropertyNames(returned)).toEqual(['kind'])
    expect(Object.hasOwn(returned, Symbol.toStringTag)).toBe(false)
    expect(await returned.finally(() => {})).toBe('row!')
  })

  it('can be replaced by a spy', () => {
    const returned = pass(withMembers({ cancel() {} }), {})
    Object.defineProperty(returned, 'cancel', { value: 'spy' })
    expect(returned.cancel).toBe('spy')
  })
})

describe('a lazy promise', () => {
  /** It resolves itself with `early`, and has its value behind its own `then`. */
  function lazy(early) {
    class Lazy extends Promise {
      static [Symbol.species] = Promise
    }
    Lazy.prototype.then = vi.fn((resolve) => resolve('row'))
    return new Lazy((resolve) => resolve(early))
  }

  it.each([null, undefined])('is not started because it resolved itself with %s', async (early) => {
    const promise = lazy(early)
    const returned = pass(promise, {})
    await tick()
    expect(promise.then).not.toHaveBeenCalled()
    expect(await returned).toBe('row!')
  })

  it('keeps a then that a caller can wrap or redefine', () => {
    expect(Object.getOwnPropertyDescriptor(pass(lazy(), {}), 'then')).toMatchObject({
      writable: true,
      configurable: true,
      enumerable: false,
    })
  })

  it('reaches the listeners though it only has the tag of a promise', async () => {
    const promise = { [Symbol.toStringTag]: 'Promise', then: (resolve) => resolve('row') }
    expect(await pass(promise, {})).toBe('row!')
  })
})
