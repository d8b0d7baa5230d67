import { describe, expect, it } from 'vitest'
import { EventDispatcher, Hookable, On } from '../index.ts'
import { withCode } from '../testing.ts'

const noop = () => {}

function setUp(Class, options?) {
  const dispatcher = new EventDispatcher()
  Hookable('files', { dispatcher, ...options })(Class)
  const guard = (name) => dispatcher.on(name, noop, { guard: true })
  const warnings = () => {
    expect(dispatcher.verify()).toEqual([])
    return dispatcher.verify({ strict: true })
  }
  return { dispatcher, guard, warnings }
}

const files = () =>
  class Files {
    remove() {}
    async list() {}
  }

describe('a listener that runs twice', () => {
  it('is found by its function', () => {
    const { dispatcher, warnings } = setUp(files())
    dispatcher.on('before:files.remove', noop, { source: 'a.ts:1:1' })
    dispatcher.on('before:files.remove', noop, { source: 'b.ts:1:1' })
    expect(warnings()).toEqual([withCode('DUPLICATE_LISTENER', 'also registered at a.ts:1:1')])
    expect(warnings()[0].warning).toBe(true)
  })

  it('is found by its line', () => {
    const { dispatcher, warnings } = setUp(files())
    for (let run = 0; run < 3; run++) dispatcher.on('saved', () => run)
    expect(warnings()).toEqual([withCode('DUPLICATE_LISTENER')])
  })

  it('is none for another event, target, name or class', () => {
    const { dispatcher, warnings } = setUp(files())
    for (const name of ['a', 'b']) {
      dispatcher.on(name, noop)
      dispatcher.on('saved', () => {}, { name })
      dispatcher.on('sent', () => {}, { labels: { name } })
      dispatcher.on('before:files.remove', noop, { target: {} })
    }
    class Base {
      @On('built')
      hear() {}
    }
    dispatcher.subscribe(new Base())
    dispatcher.subscribe(new (class Child extends Base {})())
    expect(warnings()).toEqual([])
  })
})

describe('a guard that can be missed', () => {
  it('is found where the hooked method was overwritten', () => {
    const Files = files()
    const { dispatcher, guard, warnings } = setUp(Files)
    Object.assign(Files.prototype, { remove() {} })
    dispatcher.on('before:files.remove', noop)
    expect(warnings()).toEqual([])
    guard('after:files.*')
    expect(warnings()).toEqual([
      withCode('MISSED_GUARD', '"files.remove" misses: the hooked method was replaced'),
    ])
  })

  it.each(['rm', '_rm'])('is found where the method has the alias %s', (alias) => {
    const Base = files()
    Base.prototype[alias] = Base.prototype.remove
    const { guard, warnings } = setUp(class extends Base {})
    guard('before:files.remove')
    expect(warnings()).toEqual([
      withCode('MISSED_GUARD', `"files.${alias}" misses: it is another name`),
    ])
  })

  it('is none if the alias has it too, or stands for the hooked method', () => {
    const Files = files()
    Files.prototype.rm = Files.prototype.remove
    const { guard, warnings } = setUp(Files)
    Files.prototype.unlink = Files.prototype.remove
    guard('before:files.remove')
    guard('before:files.rm')
    expect(warnings()).toEqual([])
  })

  it('is found where a decorator made the method an accessor, and no getter runs', () => {
    const Files = files()
    const { remove } = Files.prototype
    Object.defineProperties(Files.prototype, {
      remove: {
        get() {
          return remove.bind(this)
        },
      },
      size: { get: () => JSON.parse('broken') },
    })
    const { guard, warnings } = setUp(Files)
    guard('before:files.*')
    expect(warnings()).toEqual([
      withCode('MISSED_GUARD', '"files.remove" misses: it is an accessor'),
    ])
  })

  it("is found where a pattern on an ancestor misses a subclass's own method", () => {
    const Files = files()
    const { guard, warnings } = setUp(Files)
    @Hookable('images')
    class _Images extends Files {
      crop() {}
    }
    guard('before:files.*')
    expect(warnings()).toEqual([withCode('MISSED_GUARD', '"images.crop" misses: a pattern')])
    guard('before:images.*')
    expect(warnings()).toEqual([])
  })
})

it.each(['after', 'error'])('finds an async listener in %s of a synchronous method', (phase) => {
  const { dispatcher, warnings } = setUp(files())
  dispatcher.on(`${phase}:files.*`, async () => {})
  dispatcher.on(`${phase}:files.*`, async () => {}, { background: true })
  expect(warnings()).toEqual([withCode('ASYNC_LISTENER', '"files.remove" is not')])
})

it('finds a listener that only an old name reaches', () => {
  const { guard, warnings } = setUp(files(), { renamed: { delete: 'remove' } })
  guard('before:files.*')
  guard('after:*.delete')
  expect(warnings()).toEqual([
    withCode('RENAMED_HOOK_POINT', '"after:*.delete" reaches "files.remove"'),
  ])
})

it('refuses a misspelt option', () => {
  expect(() => new EventDispatcher().verify({ strikt: true })).toThrow(withCode('INVALID_ARGUMENT'))
})
