import { describe, expect, it, vi } from 'vitest'
import { EventDispatcher } from '../index.ts'
import { tick } from '../testing.ts'

const tooSlow = new Error('too slow')

function gate() {
  const handles = {}
  const promise = new Promise((open, fail) => Object.assign(handles, { open, fail }))
  return { promise, ...handles }
}

/** A time limit that `expire` trips, around a body that each test supplies. */
function setUp(body = async (_input) => 'body') {
  const dispatcher = new EventDispatcher()
  const calls = vi.fn(body)
  const on = (phase, listener, options?) => dispatcher.on(`${phase}:s.run`, listener, options)
  let limit
  on('around', (_event, next) => Promise.race([next(), (limit = gate()).promise]))
  const expire = async () => {
    await tick()
    limit.fail(tooSlow)
    await tick()
  }
  return { on, body: calls, expire, run: dispatcher.hook('s.run', calls, { async: true }) }
}

const outside = { priority: 1 }
const retry = (_event, next) => next().catch(next)
const outcomeOf = (promise) => promise.catch((error) => error)

/** Recovers, and then takes its time, as one that writes a log line does. */
const fallback = (pause) => async (event, next) => {
  await next().catch(() => (event.result = 'fallback'))
  await pause.promise
}

describe('an attempt that is given up', () => {
  it('starts no further before listener and no body, and tells its error listeners why', async () => {
    const { on, body, run, expire } = setUp()
    const [slow, later, released] = [gate(), vi.fn(), []]
    on('before', async (event) => {
      await slow.promise
      event.state.lock = 'held'
    })
    on('before', later)
    on('error', ({ error, signal, state }) => void released.push(error, signal.reason, state.lock))

    const call = outcomeOf(run())
    await expire()
    expect([await call, released]).toEqual([tooSlow, []])
    slow.open()
    await tick()
    expect(released).toEqual([tooSlow, tooSlow, 'held'])
    expect([later.mock.calls, body.mock.calls]).toEqual([[], []])
  })

  it.each([
    ['after', 'open', 'late'],
    ['error', 'fail', undefined],
  ])('runs %s on a copy if its body has begun', async (phase, end, result) => {
    const [slow, pause, seen] = [gate(), gate(), []]
    const { on, run, expire } = setUp(() => slow.promise)
    let first
    on('around', fallback(pause), outside)
    on('before', (event) => void ((first = event).args[0] += '!'))
    on(phase, (event) => {
      seen.push(event === first, event.args[0], event.result)
      event.result = 'rewritten'
    })

    const call = run('input')
    await expire()
    slow[end]('late')
    await tick()
    pause.open()
    expect([await call, seen]).toEqual(['fallback', [false, 'input!', result]])
  })

  it('leaves no result that an after guard has yet to pass', async () => {
    const { on, run, expire } = setUp(async () => 'secret')
    on('around', (_event, next) => next().catch(() => {}), outside)
    on('after', () => gate().promise, { guard: true })
    const call = run()
    await expire()
    expect(await call).toBeUndefined()
  })

  it('does not settle into the answer a promise that a listener had assigned', async () => {
    const [slow, pause] = [gate(), gate()]
    const { on, run, expire } = setUp()
    on('around', fallback(pause), outside)
    on('before', (event) => void (event.result = slow.promise))
    const call = run()
    await expire()
    slow.open('stale')
    await tick()
    pause.open()
    expect(await call).toBe('fallback')
  })

  it('has its signal aborted, while the next attempt gets an event and a signal of its own', async () => {
    const [slow, second, events] = [gate(), gate(), []]
    const { on, run, expire, body } = setUp(() => second.promise)
    on('around', retry, outside)
    on('before', async (event) => {
      event.args[0] += 1
      if (events.push(event) > 1) return
      await slow.promise
      event.result = 'stale'
    })

    const call = run(1)
    await expire()
    slow.open()
    await tick()
    second.open('fresh')
    expect([await call, body.mock.calls]).toEqual(['fresh', [[2]]])
    expect(events.map(({ signal }) => signal.reason)).toEqual([tooSlow, undefined])
  })

  it('spares the signal that a listener further out took', async () => {
    const { on, run, expire } = setUp(() => gate().promise)
    const signals = []
    const take = (event, next) => (signals.push(event.signal), next())
    on('around', take, outside)
    on('around', take, { priority: -1 })
    const call = outcomeOf(run())
    await expire()
    expect([await call, signals.map((it) => it.aborted)]).toEqual([tooSlow, [false, true]])
  })

  it('fails each next() inside it, so that a transaction rolls back and a retry ends', async () => {
    const [slow, failures] = [gate(), []]
    const { on, run, expire, body } = setUp(() => slow.promise)
    const twice = async (_event, next) => {
      for (let count = 0; count < 2; count++) await next().catch((error) => failures.push(error))
    }
    on('around', twice, { priority: -1 })
    const call = outcomeOf(run())
    await expire()
    slow.open('written')
    await tick()
    expect([await call, failures, body.mock.calls.length]).toEqual([tooSlow, [tooSlow, tooSlow], 1])
  })

  it('takes with it a later attempt that runs inside it', async () => {
    const { on, run, expire } = setUp(() => gate().promise)
    const [outer, signals] = [gate(), []]
    on('around', retry, outside)
    on('around', (_event, next) => Promise.race([next(), outer.promise]), { priority: 2 })
    on('before', ({ signal }) => void signals.push(signal))
    const call = outcomeOf(run())
    await expire()
    outer.fail('out of time')
    expect([await call, signals.map((it) => it.reason)]).toEqual([
      'out of time',
      [tooSlow, 'out of time'],
    ])
  })
})

describe('a call that gives nothing up', () => {
  it('keeps one event and a signal that never aborts, through a retry', async () => {
    let failures = 1
    const { on, run } = setUp(async () => (failures-- ? Promise.reject(tooSlow) : 'body'))
    const events = new Set()
    on('around', retry, outside)
    on('before', (event) => void events.add(event))
    expect(await run()).toBe('body')
    expect([...events].map(({ signal }) => signal.aborted)).toEqual([false])
  })

  it('has a signal without any around listener', () => {
    const dispatcher = new EventDispatcher()
    dispatcher.on('before:s.run', (event) => void (event.result = [event.signal, event.signal]))
    const [first, second] = dispatcher.hook('s.run', () => [])()
    expect([first instanceof AbortSignal, first === second, first.aborted]).toEqual([
      true,
      true,
      false,
    ])
  })
})

describe('two next() calls at once', () => {
  function setUpTwo(listener) {
    const dispatcher = new EventDispatcher()
    const [bodies, signals] = [[], []]
    dispatcher.on('around:s.run', listener)
    dispatcher.on('before:s.run', (event) => void (signals.push(event.signal), event.args[0]++))
    dispatcher.on('after:s.run', (event) => void (event.result += ` for ${event.args[0]}`))
    const run = dispatcher.hook('s.run', async () => bodies[bodies.push(gate()) - 1].promise)
    return { bodies, signals, call: outcomeOf(run(1)) }
  }

  // An unhandled rejection would fail this file.
  it.each([
    ['awaits neither', (_event, next) => void (next(), next())],
    [
      'awaits one after the other',
      async (_event, next) => {
        for (const attempt of [next(), next()]) await attempt
      },
    ],
  ])('fail the call, not the process, if the listener %s', async (_, listener) => {
    const { bodies, call } = setUpTwo(listener)
    for (const body of bodies.toReversed()) {
      body.fail(tooSlow)
      await tick()
    }
    expect(await call).toBe(tooSlow)
  })

  it('let the second answer for a first that hangs', async () => {
    const { bodies, signals, call } = setUpTwo(async (event, next) => {
      event.result = await Promise.all([next(), next()])
    })
    bodies[1].open('second')
    await tick()
    expect(signals.map((it) => it.aborted)).toEqual([true, false])
    bodies[0].open('first')
    expect(await call).toEqual(['second for 2', 'second for 2'])
  })

  it('each give their own result when they end in order', async () => {
    const { bodies, call } = setUpTwo(async (event, next) => {
      event.result = await Promise.all([next(), next()])
    })
    bodies.forEach((body, index) => body.open(index))
    expect(await call).toEqual(['0 for 2', '1 for 2'])
  })

  it('leave no result of the first that an after guard has yet to pass', async () => {
    const dispatcher = new EventDispatcher()
    const [verdict, bodies] = [gate(), [async () => 'secret', () => tick().then(JSON.parse)]]
    dispatcher.on('around:s.run', (_event, next) => Promise.race([next(), next()]).catch(() => {}))
    dispatcher.on('after:s.run', () => verdict.promise, { guard: true })
    const call = outcomeOf(dispatcher.hook('s.run', async () => bodies.shift()())())
    await tick().then(tick)
    verdict.open(false)
    expect(await call).toMatchObject({ code: 'GUARD_REFUSED' })
  })

  it('let the first answer when the second fails', async () => {
    const { bodies, call } = setUpTwo(async (_event, next) => {
      const first = next()
      await next().catch(() => first)
    })
    bodies[1].fail(tooSlow)
    await tick()
    bodies[0].open('first')
    expect(await call).toBe('first for 2')
  })
})
