import { describe, expect, it } from 'vitest'
import { EventDispatcher, Hookable } from '../index.ts'
import { withCode } from '../testing.ts'

/** Registers listeners, and returns the order in which they ran once the listing has agreed. */
function runOrder(phase, register) {
  const dispatcher = new EventDispatcher()
  const Root = Hookable('root', { dispatcher })(
    class {
      save() {
        if (phase === 'error') throw new Error('boom')
      }
    },
  )
  const Base = Hookable('base')(class extends Root {})
  const users = new (Hookable('users')(class extends Base {}))()
  const ran = []
  register((name, options, point = 'users.save') => {
    dispatcher.on(
      `${phase}:${point}`,
      (_, next) => {
        ran.push(name)
        next?.()
      },
      { name, ...options },
    )
  }, users)
  if (phase === 'error') expect(() => users.save()).toThrow('boom')
  else users.save()
  expect(dispatcher.getListeners(`${phase}:users.save`).map(({ name }) => name)).toEqual(ran)
  return ran
}

describe.each(['around', 'before', 'after', 'error'])('in %s', (phase) => {
  it('priority comes first, across patterns, ancestors and targets', () => {
    expect(
      runOrder(phase, (on, target) => {
        on('last', { priority: -Infinity })
        on('very last', { priority: -Infinity })
        on('pattern', { priority: 0.5 }, '*')
        on('default')
        on('target', { priority: 3, target })
        on('ancestor', { priority: 2 }, 'base.save')
        on('first', { priority: Infinity }, '*')
      }),
    ).toEqual(['first', 'target', 'ancestor', 'pattern', 'default', 'last', 'very last'])
  })

  it('scope comes second, and registration third', () => {
    const scopes = [
      '*',
      '*.s*e',
      '*.save',
      'users.*',
      'users.*e',
      'root.save',
      'base.save',
      'users.save',
      'target',
    ]
    const ran = runOrder(phase, (on, target) => {
      for (const round of [1, 2]) {
        for (const scope of [4, 8, 0, 6, 2, 7, 1, 5, 3].map((index) => scopes[index])) {
          if (scope === 'target') on(`${scope} ${round}`, { target })
          else on(`${scope} ${round}`, {}, scope)
        }
      }
    })
    const expected = phase === 'after' || phase === 'error' ? scopes.toReversed() : scopes
    expect(ran).toEqual(expected.flatMap((scope) => [`${scope} 1`, `${scope} 2`]))
  })
})

describe('runBefore and runAfter', () => {
  it.each([
    [{ a: {}, b: {}, c: {}, d: { runBefore: 'b' } }, 'adbc'],
    [{ a: { runAfter: 'c' }, b: {}, c: {}, d: {} }, 'bcad'],
    [{ a: { runAfter: 'b' }, b: { runAfter: 'd' }, c: {}, d: {}, e: {} }, 'cdbae'],
    [{ a: {}, b: {}, c: { runBefore: 'a' }, d: { runBefore: 'c' } }, 'dcab'],
    [{ a: {}, b: { runBefore: 'a' }, c: { runBefore: 'a' } }, 'bca'],
    [{ a: { runAfter: 'c' }, b: { runAfter: 'c' }, c: {} }, 'cab'],
    [{ a: { runAfter: ['b', 'd'] }, b: {}, c: {}, d: {} }, 'bcda'],
    [{ a: {}, b: {}, c: { runAfter: 'a' }, d: { runBefore: 'e' }, e: {} }, 'abcde'],
    [{ a: { priority: 9, runAfter: 'b' }, b: { priority: -9 } }, 'ba'],
    [{ a: { runAfter: ['a', 'nobody'] }, b: {} }, 'ab'],
  ])('move only the listener that asks: %j', (listeners, expected) => {
    const ran = runOrder('before', (on) => Object.entries(listeners).forEach((it) => on(...it)))
    expect(ran.join('')).toBe(expected)
  })

  it('cover every listener of that name', () => {
    expect(
      runOrder('after', (on) => {
        on('a', { runAfter: 'b' })
        on('b')
        on('b', {}, '*')
      }),
    ).toEqual(['b', 'b', 'a'])
  })

  it('name a cycle in calls and in verify, and leave the full listing usable', async () => {
    const dispatcher = new EventDispatcher()
    const [run, later] = [
      dispatcher.hook('s.run', () => 1),
      dispatcher.hook('s.later', async () => {}),
    ]
    const on = (name, options) =>
      dispatcher.on('before:s.*', () => {}, { name, source: name.toUpperCase(), ...options })
    on('bystander', { runAfter: 'a' })
    on('a', { runBefore: 'b' })
    on('b')
    const remove = on('c', { runAfter: 'b', runBefore: 'a' })

    const cycle = withCode(
      'ORDER_CYCLE',
      'cycle: "a" (A) before "b" (B) before "c" (C) before "a" (A).',
    )
    expect(run).toThrow(cycle)
    await expect(later()).rejects.toThrow(cycle)
    expect(() => dispatcher.getListeners('before:s.run')).toThrow('on "before:s.run"')
    expect(dispatcher.verify()).toEqual([cycle])
    expect(dispatcher.getListeners()['before:s.*']).toHaveLength(4)
    remove()
    expect(run()).toBe(1)
  })
})
