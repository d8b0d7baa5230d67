import { describe, expect, it, vi } from 'vitest'
import { EventDispatcher } from '../index.ts'
import { tick, withCode } from '../testing.ts'

it.each([false, true])('lets a guard refuse after next(), with async: %s', async (async) => {
  const dispatcher = new EventDispatcher()
  const guard = (_event, next) => (next(), false)
  dispatcher.on('around:s.read', guard, { guard: true })
  const read = dispatcher.hook('s.read', () => 'secret', { async })
  await expect(async () => read()).rejects.toThrow(withCode('GUARD_REFUSED'))
})

describe.each([false, true])('args that are no list are refused, with async: %s', (async) => {
  it.each([
    ['around', undefined, 'Listener "spoil"'],
    ['around', 'text', 'Listener "spoil"'],
    ['around', { length: 1 }, 'Listener "spoil"'],
    ['before', { id: 1 }, 'A listener on "before:s.read"'],
  ])('from %s, as %o', async (phase, args, culprit) => {
    const dispatcher = new EventDispatcher()
    const spoil = (event, next) => ((event.args = args), next?.())
    dispatcher.on(`${phase}:s.read`, spoil)
    const body = vi.fn((id) => id)
    const call = async () => dispatcher.hook('s.read', body, { async })(1)
    await expect(call).rejects.toThrow(withCode('INVALID_ARGUMENT', culprit))
    expect(body).not.toHaveBeenCalled()
  })
})

describe.each(['text', { id: 1 }, undefined])(
  'a before listener that leaves %o in args',
  (args) => {
    function hookedWith(around) {
      const dispatcher = new EventDispatcher()
      dispatcher.on('around:s.read', around)
      dispatcher.on('before:s.read', (event) => void (event.args = args))
      return dispatcher.hook('s.read', async (id) => id, { async: true })
    }

    it('is blamed when two next() overlap', async () => {
      const read = hookedWith((_event, next) => Promise.all([next(), next()]))
      await expect(read(1)).rejects.toThrow(withCode('INVALID_ARGUMENT', '"before:s.read"'))
    })

    it('does not hide the error with which an around listener gives up', async () => {
      const read = hookedWith((_event, next) => {
        void next()
        throw new Error('too late')
      })
      await expect(read(1)).rejects.toThrow('too late')
    })
  },
)

describe('an around listener of a plain method that returns a promise', () => {
  const boom = new Error('boom')
  function setUp(failures = 0) {
    const dispatcher = new EventDispatcher()
    const body = vi.fn((row) => tick().then(() => (failures-- > 0 ? Promise.reject(boom) : row)))
    const around = (listener) => dispatcher.on('around:rows.save', listener)
    return { dispatcher, body, around, save: dispatcher.hook('rows.save', body) }
  }

  it('is refused before the body if it is an async function', () => {
    const { around, save, body } = setUp()
    around(async (_event, next) => await next())
    expect(save).toThrow(withCode('ASYNC_LISTENER', 'name it in "async"'))
    expect(body).not.toHaveBeenCalled()
  })

  describe.each([false, true])('with an after listener: %s', (hasAfter) => {
    const setUpWithAfter = (failures) => {
      const parts = setUp(failures)
      if (hasAfter) parts.dispatcher.on('after:*', () => {})
      return parts
    }

    it('is awaited if it builds on the promise of next()', async () => {
      const { around, save, body } = setUpWithAfter(1)
      around((event, next) => void (event.result = next().then((row) => `outer(${row})`)))
      around((event, next) => next().then((row) => (event.result = `middle(${row})`)))
      around((_event, next) => next().catch(next))
      expect([await save('row'), body.mock.calls.length]).toEqual(['outer(middle(row))', 2])
    })

    it('recovers with a promise that it assigns', async () => {
      const { around, save } = setUpWithAfter(1)
      around((event, next) => next().catch(() => void (event.result = tick().then(() => 'spare'))))
      expect(await save()).toBe('spare')
    })

    it.each([
      ['at once', (_event, next) => (next(), JSON.parse('broken'))],
      ['later', (_event, next) => Promise.race([next(), Promise.reject(boom)])],
    ])('gives the attempt up by throwing %s', async (_, listener) => {
      const { dispatcher, around, save } = setUpWithAfter(1)
      let signal
      dispatcher.on('before:*', (event) => void (signal = event.signal))
      around(listener)
      await expect(async () => save()).rejects.toThrow()
      expect(signal.aborted).toBe(true)
      await tick() // The body's failure would fail this file if it went unhandled.
    })

    // An unhandled rejection would fail this file.
    it.each([
      ['follows neither', (_event, next) => void (next(), next())],
      [
        'follows one after the other',
        (_event, next) => [next(), next()].reduce((first, second) => first.then(() => second)),
      ],
    ])('fails the call, not the process, if it calls next() twice and %s', async (_, listener) => {
      const { around, save } = setUpWithAfter(2)
      around(listener)
      await expect(save()).rejects.toBe(boom)
      await tick()
    })

    it('lets no result of one next() pass a guard in place of the other', async () => {
      const { dispatcher, around, save } = setUpWithAfter(0)
      const rows = ['public', 'secret']
      dispatcher.on('before:*', (event) => void (event.args = [rows.shift()]))
      const isPublic = ({ result }) =>
        tick()
          .then(tick)
          .then(() => result === 'public')
      dispatcher.on('after:*', isPublic, { guard: true })
      around((event, next) => void (event.result = Promise.any([next(), next()])))
      expect(await save()).toBe('public')
    })

    it('answers with the second next() while a guard has yet to pass the first', async () => {
      const { dispatcher, around, save } = setUpWithAfter(0)
      const rows = ['secret', 'public']
      dispatcher.on('before:*', (event) => void (event.args = [rows.shift()]))
      const isPublic = ({ result }) => result === 'public' || new Promise(() => {})
      dispatcher.on('after:*', isPublic, { guard: true })
      around((_event, next) => Promise.race([next(), next()]))
      expect(await save()).toBe('public')
    })

    it('recovers from a time limit while the body hangs', async () => {
      const { around, save } = setUpWithAfter(0)
      around((event, next) => next().catch(() => (event.result = 'spare')))
      around((_event, next) => Promise.race([next(), Promise.reject(boom)]))
      expect(await save(new Promise(() => {}))).toBe('spare')
    })

    it('keeps one event through a retry', async () => {
      const { dispatcher, around, save } = setUpWithAfter(1)
      const events = new Set()
      dispatcher.on('before:*', (event) => void events.add(event))
      around((_event, next) => next().catch(next))
      expect([await save('row'), events.size]).toEqual(['row', 1])
    })

    it('gives nothing up by passing on a failure', async () => {
      const { dispatcher, around, save } = setUpWithAfter(1)
      let signal
      dispatcher.on('before:*', (event) => void (signal = event.signal))
      around((_event, next) => next().finally(() => {}))
      await expect(save()).rejects.toBe(boom)
      expect(signal.aborted).toBe(false)
    })
  })
})

it.each([false, true])(
  'drops a result that an inner guard refused, with async: %s',
  async (async) => {
    const dispatcher = new EventDispatcher()
    const seen = []
    const swallow = (event, next) => {
      const note = (error) => void seen.push(event.hasResult, event.error === error)
      if (async) return next().catch(note)
      try {
        next()
      } catch (error) {
        note(error)
      }
    }
    const refuse = (_event, next) => (async ? next().then(() => false) : (next(), false))
    dispatcher.on('around:s.read', swallow)
    dispatcher.on('around:s.read', refuse, { guard: true })
    const read = dispatcher.hook('s.read', () => 'secret', { async })
    expect([await read(), seen]).toEqual([undefined, [false, true]])
  },
)
