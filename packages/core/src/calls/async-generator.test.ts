import { describe, expect, it } from 'vitest'
import { EventDispatcher } from '../index.ts'
import { tick, withCode } from '../testing.ts'

async function collect(items) {
  const all = []
  for await (const item of items) all.push(item)
  return all
}

describe.each([false, true])('an async generator, inside an around listener: %s', (isWrapped) => {
  function setUp() {
    const dispatcher = new EventDispatcher()
    const log = []
    if (isWrapped) dispatcher.on('around:*', (_event, next) => next())
    const items = dispatcher.hook('feed.items', async function* (first) {
      try {
        yield first
        yield 'second'
      } finally {
        log.push('closed')
      }
    })
    const on = (phase, listener, options?) =>
      dispatcher.on(`${phase}:feed.items`, listener, options)
    return { dispatcher, log, items, on }
  }

  it('awaits its before listeners in order ahead of the first item', async () => {
    const { dispatcher, items, on, log } = setUp()
    on('before', (event) => void (event.args[0] += 'a'))
    on('before', async (event) => {
      await tick()
      event.args[0] += event.phase
    })
    on('before', (event) => void (event.args[0] += 'c'))
    on('after', ({ result }) => void log.push(Symbol.asyncIterator in result))
    expect(await collect(items('>'))).toEqual(['>abeforec', 'second'])
    expect([log, dispatcher.verify()]).toEqual([[true, 'closed'], []])
  })

  it('is refused by an async guard when the first item is asked for', async () => {
    const { items, on, log } = setUp()
    on('before', async () => false, { guard: true })
    on('error', ({ error }) => void log.push(error.code))
    const iterator = items()
    await tick()
    await expect(iterator.next()).rejects.toThrow(withCode('GUARD_REFUSED'))
    expect(log).toEqual(['GUARD_REFUSED'])
  })

  it('is refused at once by a synchronous guard', () => {
    const { items, on } = setUp()
    on('before', () => false, { guard: true })
    expect(items).toThrow(withCode('GUARD_REFUSED'))
  })

  it('is closed when its reader stops', async () => {
    const { items, on, log } = setUp()
    on('before', tick)
    for await (const item of items('first')) if (item) break
    expect(log).toEqual(['closed'])
  })
})
