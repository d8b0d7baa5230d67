import { describe, expect, it } from 'vitest'
import { EventDispatcher, Hookable } from '../index.ts'
import { withCode } from '../testing.ts'

const auth = () => true

/** `prepare` may change the prototype before it is hooked. */
function setUp(prepare = (_prototype) => {}) {
  const dispatcher = new EventDispatcher()
  class Files {
    remove() {}
  }
  prepare(Files.prototype)
  Hookable('files', { dispatcher })(Files)
  return {
    dispatcher,
    Files,
    guard: (name, listener = auth) => dispatcher.on(name, listener, { guard: true }),
    strict: () => dispatcher.verify({ strict: true }),
    require: (points, except?) =>
      dispatcher.verify({ require: [{ points, guard: 'auth', except }] }),
  }
}

const alias = (name) => (prototype) => (prototype[name] = prototype.remove)
const accessor = (get) => (prototype) => Object.defineProperty(prototype, 'purge', { get })
function applying() {
  return (...args) => auth.apply(this, args)
}

describe('a strict verify', () => {
  it.each([
    ['another guard', 'before:files.rm', () => true],
    ['that guard in another phase', 'after:files.rm', auth],
  ])('finds an alias that has only %s', (_, name, listener) => {
    const { guard, strict } = setUp(alias('rm'))
    guard('before:files.remove')
    guard(name, listener)
    expect(strict()).toContainEqual(withCode('MISSED_GUARD', '"files.rm" misses'))
  })

  it('accepts an alias that has the guard among others', () => {
    const { guard, strict } = setUp(alias('rm'))
    guard('before:files.*')
    guard('before:files.*', () => true)
    expect(strict()).toEqual([])
  })

  it("finds an inherited accessor that applies a method, by an ancestor's name", () => {
    const { Files, guard, strict } = setUp(accessor(applying))
    Hookable('images')(class extends Files {})
    guard('before:files.*')
    expect(strict()).toEqual([
      withCode('MISSED_GUARD', '"files.purge" misses'),
      withCode('MISSED_GUARD', '"images.purge" misses'),
    ])
  })

  it("accepts a base's accessor that a subclass has made a method again", () => {
    const { Files, guard, strict } = setUp(accessor(applying))
    Hookable('images')(
      class extends Files {
        purge() {}
      },
    )
    guard('before:images.*')
    expect(strict()).toEqual([])
  })

  it('finds a hooked method that was deleted', () => {
    const { Files, guard, strict } = setUp()
    delete Files.prototype.remove
    guard('around:files.remove')
    expect(strict()).toEqual([withCode('MISSED_GUARD', 'before @Hookable')])
  })

  it('takes listeners of unknown lines for duplicates only if they are one function', () => {
    const { dispatcher, strict } = setUp()
    const add = (listener) => dispatcher.on('saved', listener, { source: 'unknown' })
    for (const _ of [1, 2]) add(() => {})
    expect(strict()).toEqual([])
    for (const _ of [1, 2]) add(auth)
    expect(strict()).toEqual([withCode('DUPLICATE_LISTENER', '"auth"')])
  })

  it('finds a duplicate for one target behind a listener for another', () => {
    const { dispatcher, strict } = setUp()
    const first = {}
    for (const target of [first, {}, first]) dispatcher.on('before:files.remove', auth, { target })
    expect(strict()).toEqual([withCode('DUPLICATE_LISTENER')])
  })

  it('accepts an async after listener where the point also has an async form', () => {
    const { dispatcher, strict } = setUp()
    dispatcher.hook('files.remove', async () => {})
    dispatcher.on('after:files.remove', async () => {})
    expect(strict()).toEqual([])
  })
})

describe('a required guard', () => {
  it('is missing from an accessor, unless that is an exception', () => {
    const { guard, require } = setUp(accessor(applying))
    guard('before:files.*')
    expect(require('files.*')).toEqual([withCode('MISSING_GUARD', 'it is an accessor')])
    expect(require('files.*', ['other.*', 'files.purge'])).toEqual([])
    expect(require('files.remove')).toEqual([])
  })

  it.each([
    ['_rm', [withCode('MISSING_GUARD', '"files._rm" has no guard')]],
    ['rm', []],
  ])('is missing from the alias %s only if that is no hook point', (name, problems) => {
    const { guard, require } = setUp(alias(name))
    guard('before:files.*')
    expect(require('files.*')).toEqual(problems)
  })

  it('points at "services" when no hook point is known', () => {
    const require = [{ points: 'files.*', guard: 'auth' }]
    expect(new EventDispatcher().verify({ require })).toEqual([
      withCode('UNKNOWN_HOOK_POINT', '"services"'),
    ])
  })

  it.each([
    [{ require: {} }, '"require" of verify'],
    [{ require: [{ guard: 'auth' }] }, '"points" of a required guard'],
    [{ require: [{ points: '', guard: 'auth' }] }, 'a pattern without a phase'],
    [{ strict: 1 }, '"strict" of verify'],
  ])('is refused as %j', (options, text) => {
    expect(() => new EventDispatcher().verify(options)).toThrow(withCode('INVALID_ARGUMENT', text))
  })
})
