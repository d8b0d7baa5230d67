import { describe, expect, it, vi } from 'vitest'
import { EventDispatcher, Hookable } from '../index.ts'
import { tick, withCode } from '../testing.ts'

async function* feed(item = 'body') {
  yield item
  return 'end'
}

describe.each([false, true])('a generator that awaits a listener, inside around: %s', (wraps) => {
  function setUp(...listeners) {
    const dispatcher = new EventDispatcher()
    if (wraps) dispatcher.on('around:*', (_event, next) => next())
    for (const listener of listeners) dispatcher.on('before:feed.items', listener)
    return dispatcher.hook('feed.items', feed)()
  }

  it('keeps a result that an earlier listener assigned', async () => {
    const items = setUp((event) => void (event.result = feed('cached')), tick)
    expect((await items.next()).value).toBe('cached')
  })

  it('keeps a stop that the listener made before it waited', async () => {
    const later = vi.fn()
    const items = setUp((event) => (event.stopPropagation(), tick()), later)
    expect([(await items.next()).value, later.mock.calls]).toEqual(['body', []])
  })

  it('runs each listener once, and hands on what the generator returns', async () => {
    const listeners = [vi.fn(() => 1), vi.fn(tick), vi.fn()]
    const items = setUp(...listeners)
    await items.next()
    expect(await items.next()).toEqual({ done: true, value: 'end' })
    expect(listeners.map(({ mock }) => mock.calls.length)).toEqual([1, 1, 1])
  })
})

it('lets before be async for a plain override of an async generator', async () => {
  const dispatcher = new EventDispatcher()
  @Hookable('base', { dispatcher })
  class Base {
    async *items(item) {
      yield item
    }
  }
  @Hookable('feed')
  class Feed extends Base {
    items(item) {
      return super.items(item)
    }
  }
  dispatcher.on('before:base.items', async (event) => void (event.args = [await 'changed']))
  for (const Class of [Base, Feed]) expect((await new Class().items().next()).value).toBe('changed')
})

it('finds an async around listener of an async generator', () => {
  const dispatcher = new EventDispatcher()
  dispatcher.hook('feed.items', feed)
  dispatcher.on('around:feed.items', async () => {})
  expect(dispatcher.verify()).toEqual([withCode('ASYNC_LISTENER')])
})
