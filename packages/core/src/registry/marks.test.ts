import { describe, expect, it, vi } from 'vitest'
import { callerOf, EventDispatcher, Hookable, On } from '../index.ts'
import { withCode } from '../testing.ts'

class Audit {
  seen = []
  @On('a')
  @On(['b', 'c'], { priority: 5 })
  record(event) {
    this.seen.push(event.name)
  }
}

const names = (dispatcher) =>
  Object.values(dispatcher.getListeners())
    .flat()
    .map((it) => `${it.event} ${it.name}`)
    .sort()

it('registers stacked marks of an instance, and removes them', () => {
  const dispatcher = new EventDispatcher()
  const audit = new Audit()
  const remove = dispatcher.subscribe(audit)
  for (const name of 'abcd') dispatcher.dispatch(name)
  expect(audit.seen).toEqual(['a', 'b', 'c'])
  expect(dispatcher.getListeners('b')).toMatchObject([
    { name: 'Audit.record', priority: 5, listener: audit.record },
  ])
  remove()
  expect(dispatcher.hasListeners()).toBe(false)
})

it('resolves a class only when a listener is about to run', () => {
  class Picky {
    @On('a', { when: (event) => event.payload, name: 'picky' })
    run(event) {
      event.payload = this
    }
  }
  const dispatcher = new EventDispatcher()
  const resolve = vi.fn(() => new Picky())
  dispatcher.subscribe(Picky, resolve)
  expect([names(dispatcher), dispatcher.verify()]).toEqual([['a picky'], []])
  dispatcher.dispatch('a', false)
  expect(resolve).not.toHaveBeenCalled()

  const event = dispatcher.dispatch('a', true)
  expect(resolve.mock.calls).toEqual([[event]])
  expect(event.payload).toBe(resolve.mock.results[0].value)
})

it('serves every phase of a call, and works in a hookable class', () => {
  const dispatcher = new EventDispatcher()
  @Hookable('listeners', { dispatcher })
  class Listeners {
    @On('around:s.run')
    wrap(event, next) {
      event.result = `(${next()})`
    }
    @On('before:s.run')
    prefix(event) {
      event.args[0] += 'b'
    }
    @On('after:s.run')
    suffix(event) {
      event.result += 'a'
    }
  }
  dispatcher.subscribe(Listeners, () => new Listeners())
  expect(dispatcher.hook('s.run', (text) => text)('>')).toBe('(>ba)')
})

it('survives another decorator that replaces the method', () => {
  const twice = (method, _, descriptor) => {
    const inner = descriptor?.value ?? method
    const value = function (event) {
      inner.call(this, event)
      inner.call(this, event)
    }
    return descriptor ? { ...descriptor, value } : value
  }
  class Counter {
    @twice
    @On('a')
    count(event) {
      event.payload++
    }
  }
  const dispatcher = new EventDispatcher()
  dispatcher.subscribe(Counter, () => new Counter())
  expect(dispatcher.dispatch('a', 0).payload).toBe(2)
})

it("inherits marks, calls overrides, and lets an override's own marks replace them", () => {
  class Overriding extends Audit {
    record() {
      this.seen.push('override')
    }
    @On('d')
    more() {}
  }
  class Remarking extends Overriding {
    @On('e')
    record() {}
  }
  const [first, second, third] = [
    new EventDispatcher(),
    new EventDispatcher(),
    new EventDispatcher(),
  ]
  const overriding = new Overriding()
  first.subscribe(overriding)
  first.dispatch('a')
  second.subscribe(new Remarking())
  third.subscribe(new (class Heir extends Audit {})())
  expect(overriding.seen).toEqual(['override'])
  expect(names(first)).toHaveLength(4)
  expect(names(second)).toEqual(['d Remarking.more', 'e Remarking.record'])
  expect(names(third)).toEqual(['a Heir.record', 'b Heir.record', 'c Heir.record'])
})

it('works as a plain call, and lists the line of the mark', () => {
  const here = () => callerOf(here).replace(/:\d+$/, ':')
  class Plain {
    run() {}
  }
  const [, line] = [On('a')(Plain.prototype, 'run'), here()]
  const dispatcher = new EventDispatcher()
  dispatcher.subscribe(new Plain())
  expect(dispatcher.getListeners('a')[0].source).toContain(line)
})

describe('bad input', () => {
  it.each([
    [
      'a static method',
      () => {
        class S {
          @On('a') static run() {}
        }
        return S
      },
    ],
    [
      'a field',
      () => {
        class S {
          @On('a') run = () => {}
        }
        return S
      },
    ],
    [
      'a getter',
      () => {
        class S {
          @On('a') get run() {
            return 1
          }
        }
        return S
      },
    ],
    [
      'a class',
      () => {
        @On('a')
        class S {}
        return S
      },
    ],
    ['a #private method', () => On('a')(() => {}, { kind: 'method', private: true })],
  ])('refuses @On on %s', (_, attempt) => {
    expect(attempt).toThrow(withCode('INVALID_ARGUMENT', '@On("a") goes on a method'))
  })

  it('refuses options where they are written, and a compiler without metadata', () => {
    expect(() => On('a', { priority: NaN })).toThrow('must be a number')
    expect(() => On('a')(() => {}, { kind: 'method' })).toThrow('TypeScript 5.2')
  })

  it('refuses a subscriber that could never listen', () => {
    const dispatcher = new EventDispatcher()
    expect(() => dispatcher.subscribe(new (class Mute {})())).toThrow(
      withCode('NO_LISTENERS', 'Mute'),
    )
    expect(() => dispatcher.subscribe(Audit)).toThrow('The resolve function for Audit')
    expect(() => dispatcher.subscribe(undefined)).toThrow('A subscriber must be an object')
  })

  it.each([() => undefined, async () => new Audit()])(
    'fails the call when resolve gives no instance',
    (resolve) => {
      const dispatcher = new EventDispatcher()
      dispatcher.subscribe(Audit, resolve)
      expect(() => dispatcher.dispatch('a')).toThrow(
        withCode('UNRESOLVED_LISTENER', 'Audit.record'),
      )
    },
  )
})
