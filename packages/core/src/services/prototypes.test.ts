import { reactive, readonly } from '@vue/reactivity'
import { describe, expect, it, vi } from 'vitest'
import { before, EventDispatcher, extend, Hookable, isHookable, unhooked } from '../index.ts'
import { withCode } from '../testing.ts'

const deep = (object) =>
  new Proxy(object, {
    get(target, key, receiver) {
      const value = Reflect.get(target, key, receiver)
      return value && typeof value === 'object' ? deep(value) : value
    },
  })

describe.each([
  ['reactive', reactive],
  ['readonly', readonly],
  ['a deep proxy', deep],
])('%s', (_, wrap) => {
  function setUp() {
    @Hookable('basket')
    class Basket {
      total() {
        return 1
      }
    }
    const dispatcher = new EventDispatcher({ services: [Basket] })
    return { dispatcher, Basket, addOne: (event) => void event.result++ }
  }

  it('works around an attached instance, and under attach, cold and hot', () => {
    const { dispatcher, Basket, addOne } = setUp()
    dispatcher.on('after:basket.total', addOne)
    for (const basket of [
      wrap(dispatcher.attach(new Basket())),
      dispatcher.attach(wrap(new Basket())),
    ]) {
      expect(new Set(Array.from({ length: 1100 }, () => basket.total()))).toEqual(new Set([2]))
    }
  })

  it('works around a dispatcher', () => {
    const { dispatcher, Basket, addOne } = setUp()
    const wrapped = wrap(dispatcher)
    wrapped.on('after:basket.total', addOne)
    expect([wrapped.attach(new Basket()).total(), wrapped.verify()]).toEqual([2, []])
    expect(wrapped.dispatch('sent', 1).payload).toBe(1)
  })
})

it('bears an object that throws on unknown keys, as a value and as a result', () => {
  const strict = new Proxy({}, { get: () => JSON.parse('broken') })
  const dispatcher = new EventDispatcher()
  dispatcher.on('after:*', () => {})
  expect([isHookable(strict), dispatcher.hook('app.settings', () => strict)() === strict]).toEqual([
    false,
    true,
  ])
})

describe('a base class that is patched after its subclass was decorated', () => {
  it.each([false, true])('reaches the subclass, if the base is hookable: %s', (isBaseHookable) => {
    const dispatcher = new EventDispatcher()
    class Transport {
      send(text) {
        return `real ${text}`
      }
    }
    if (isBaseHookable) Hookable('transport', { dispatcher })(Transport)
    @Hookable('mailer', { dispatcher })
    class Mailer extends Transport {}
    dispatcher.on('after:*.send', (event) => void (event.result += '!'))
    const mailer = new Mailer()

    const spy = vi.spyOn(Transport.prototype, 'send')
    expect([mailer.send('a'), spy.mock.calls]).toEqual(['real a!', [['a']]])
    spy.mockReturnValue('stub')
    expect([mailer.send('b'), unhooked(mailer, 'send')('b')]).toEqual(['stub!', 'stub'])
    spy.mockRestore()
    expect(mailer.send('c')).toBe('real c!')
  })

  it('reaches it for a method that extend added', () => {
    @Hookable('base', { dispatcher: new EventDispatcher() })
    class Base {}
    @Hookable('child')
    class Child extends Base {}
    extend(Base, { methods: { send: () => 'real' } })
    Base.prototype.send = () => 'stub'
    expect(new Child().send()).toBe('stub')
  })
})

describe('a mixin helper that copies every member', () => {
  function setUp(isHooked) {
    const dispatcher = new EventDispatcher()
    @Hookable('tagged', { dispatcher })
    class Tagged {
      tag() {}
    }
    @Hookable('dated', { dispatcher })
    class Dated {
      date() {}
    }
    @Hookable('file', { dispatcher })
    class File {
      save() {}
    }
    class Photo extends (isHooked ? File : Object) {
      save() {
        super.save?.()
      }
    }
    if (isHooked) Hookable('photo')(Photo)
    for (const { prototype } of [Tagged, Dated]) {
      const { constructor: _, ...members } = Object.getOwnPropertyDescriptors(prototype)
      Object.defineProperties(Photo.prototype, members)
    }
    const names = []
    dispatcher.on('before:*', ({ name }) => void names.push(name))
    return { photo: new Photo(), names }
  }

  it.each([false, true])(
    'keeps the listeners of each method, on a hookable class: %s',
    (isHooked) => {
      const { photo, names } = setUp(isHooked)
      for (const method of ['tag', 'date', 'save']) photo[method]()
      expect(names).toEqual([
        'before:tagged.tag',
        'before:dated.date',
        ...(isHooked ? ['before:photo.save'] : []),
      ])
      expect(isHookable(photo)).toBe(isHooked)
    },
  )
})

describe('an abstract method', () => {
  function setUp() {
    const dispatcher = new EventDispatcher()
    @Hookable('exporter', { dispatcher })
    class Exporter {
      label() {}
    }
    @Hookable('csv')
    class Csv extends Exporter {
      write() {}
    }
    return { dispatcher, Exporter, csv: new Csv() }
  }

  it('has its listeners run for the subclass that implements it', () => {
    const { dispatcher, Exporter, csv } = setUp()
    csv.write()
    dispatcher.on(before(Exporter, 'write'), () => false, { guard: true })
    expect(() => csv.write()).toThrow(withCode('GUARD_REFUSED'))
    expect([dispatcher.verify(), dispatcher.getListeners('before:csv.write').length]).toEqual([
      [],
      1,
    ])
  })

  it('is not confused with a method that the base has and leaves out', () => {
    @Hookable('report', { dispatcher: new EventDispatcher(), except: ['format'] })
    class Report {
      format() {}
      print() {}
    }
    Hookable('invoice')(class extends Report {})
    expect(() => before(Report, 'format')).toThrow(withCode('UNKNOWN_HOOK_POINT'))
  })

  it("is not reached by a pattern on the ancestor's name", () => {
    const { dispatcher, csv } = setUp()
    dispatcher.on('before:exporter.*', () => false, { guard: true })
    expect(csv.write()).toBeUndefined()
  })
})
