import { describe, expect, test } from 'vitest'
import { fail, gate, setUp, turn } from './testing.ts'

const depthLimit = expect.objectContaining({ code: 'DEPTH_LIMIT' })

describe('the depth limit', () => {
  test('stops two services that trigger each other, and shows the chain', () => {
    const { dispatcher, find, last } = setUp({ maxDepth: 10 })
    const log = dispatcher.hook('audit.log', () => {})
    dispatcher.on('after:users.find', () => log(), { name: 'record' })
    dispatcher.on('before:audit.log', () => find(), { name: 'lookUp' })

    expect(find).toThrow(depthLimit)
    expect(last().error.message.replaceAll(/ \(.+limits\.test\.ts:\d+:\d+\)/g, '')).toBe(
      [
        'The tracer stopped "audit.log": listeners triggered each other more than 10 deep.',
        '  -> "record" on "after:users.find"',
        '  -> "lookUp" on "before:audit.log"',
        '  -> "record" on "after:users.find"',
        '  -> 8 more',
        'End the loop with a "when" or unhooked(). If it does end, raise the tracer\'s "maxDepth".',
      ].join('\n'),
    )
  })

  test('stops a loop through custom events and awaits', async () => {
    const { dispatcher, create } = setUp()
    dispatcher.on('after:users.create', () => turn().then(() => dispatcher.dispatchAsync('ping')))
    dispatcher.on('ping', () => create())
    await expect(create()).rejects.toEqual(depthLimit)
  })

  test.each([50, 300])('stops a loop of background listeners %i deep', async (maxDepth) => {
    const { dispatcher, create, errors } = setUp({ maxDepth })
    dispatcher.on('after:users.create', () => turn().then(create), { background: true })
    await create()
    await dispatcher.drain()
    expect(errors).toEqual([depthLimit])
  })

  test('does not let error listeners restart a stopped loop from every level', () => {
    const { dispatcher, tracer, find } = setUp()
    dispatcher.on(['before:users.find', 'error:users.find'], () => find())
    expect(find).toThrow(depthLimit)
    // Doubling at each of the 50 levels would never end.
    expect(tracer.called()[0].count).toBeLessThan(5000)
  })

  test('stops a loop that doubles at each turn, before it fills the memory', async () => {
    const { dispatcher, tracer, create, errors } = setUp({ maxDepth: 25 })
    for (const name of ['audit', 'metrics']) {
      dispatcher.on('after:*', () => create(), { name, background: true })
    }
    await create()
    await dispatcher.drain()

    // Each of the two listeners began a chain.
    expect([...new Set(errors)]).toEqual([depthLimit, depthLimit])
    expect(errors[0].message).toContain('until over 5000 ran at once')
    expect(tracer.called()[0].count).toBeLessThan(20_000)
  })

  test('lets a worker go on after one of its jobs has looped', () => {
    const { dispatcher, find } = setUp()
    dispatcher.on('before:users.find', ({ args: [left] }) => left > 0 && find(left - 1))
    dispatcher.on('work', (event) => {
      expect(() => find(Infinity)).toThrow(depthLimit)
      event.payload = find(20)
    })
    expect(dispatcher.dispatch('work').payload).toBe(20)
  })

  test('admits a chain of exactly that depth', () => {
    const { dispatcher, find } = setUp({ maxDepth: 3 })
    dispatcher.on('before:users.find', ({ args: [left] }) => left > 0 && find(left - 1))
    expect(find(3)).toBe(3)
    expect(() => find(4)).toThrow(depthLimit)
    expect(find(3)).toBe(3)
  })

  test('is not tripped by 1,000 independent calls, overlapping or from one listener', async () => {
    const { dispatcher, tracer, create } = setUp({ maxDepth: 2 })
    const many = () => Promise.all(Array.from({ length: 1000 }, create))
    dispatcher.on('before:users.create', turn)
    dispatcher.on('import', many)
    await many()
    await dispatcher.dispatchAsync('import')
    expect(tracer.called()[0]).toMatchObject({ name: 'turn', count: 2000 })
  })

  test("is not tripped by a method's own recursion", () => {
    const { dispatcher } = setUp({ maxDepth: 2 })
    const sum = dispatcher.hook('math.sum', (n) => (n === 0 ? 0 : n + sum(n - 1)))
    dispatcher.on('around:math.sum', (_, next) => next())
    expect(sum(120)).toBe(7260)
  })
})

describe('work that outlives its call', () => {
  test('a listener that schedules the next run begins a new trace each time', async () => {
    const { dispatcher, tracer, find } = setUp({ maxDepth: 2 })
    const { opened, open } = gate()
    dispatcher.on('after:users.find', ({ args: [run] }) => {
      setImmediate(run < 20 ? () => find(run + 1) : open)
    })
    find(1)
    await opened

    const calls = tracer.calls()
    expect(calls).toHaveLength(20)
    expect(calls[1].origin).toEqual({ id: calls[0].id, name: 'users.find' })
    expect(calls.flatMap(({ steps }) => steps.flatMap((step) => step.calls))).toEqual([])
  })

  test('a job that restarts itself does not grow its first trace', async () => {
    const { dispatcher, tracer } = setUp({ maxDepth: 2, limit: 1000 })
    const { opened, open } = gate()
    const poll = dispatcher.hook('jobs.poll', async (run) => {
      await turn()
      void (run < 200 ? poll(run + 1) : open())
    })
    poll(1)
    await opened

    expect(tracer.calls()).toHaveLength(100)
    expect(tracer.calls()[0].steps[0].calls[0].steps[0].calls).toEqual([])
  })

  test('a background listener that never ends stops adding to its trace', async () => {
    const { dispatcher, tracer, find } = setUp({ limit: 2000 })
    const worker = async () => {
      await turn()
      for (let job = 0; job < 600; job++) find()
    }
    dispatcher.on('start', worker, { background: true })
    dispatcher.dispatch('start')
    await dispatcher.drain()

    const [first, ...later] = tracer.calls()
    expect(first.steps[0].calls).toHaveLength(500)
    expect(later).toHaveLength(100)
  })
})

describe('memory is bounded', () => {
  test('for a call with a mass of nested calls, whose own listeners still show', () => {
    const { dispatcher, find, last } = setUp({ values: true })
    const row = Array(20).fill('x'.repeat(200))
    const run = dispatcher.hook('import.run', () => {
      for (let count = 0; count < 3000; count++) find(row)
    })
    dispatcher.on('after:import.run', (event) => void (event.result = 'done'))
    run()

    const [body, after] = last().steps
    expect(body.calls.length + body.omittedCalls).toBe(3000)
    expect(body.calls).toHaveLength(500)
    expect(after.changes).toMatchObject([{ path: 'result', after: 'done' }])
    expect(JSON.stringify(last()).length).toBeLessThan(500_000)
  })

  test('for a mass of retries', () => {
    const { dispatcher, find, last } = setUp()
    dispatcher.on('around:users.find', (_, next) => {
      for (let attempt = 0; attempt < 1500; attempt++) next()
      fail()
    })
    expect(find).toThrow(RangeError)
    expect(last().steps).toHaveLength(1000)
    expect(last().omittedSteps).toBe(501)
    expect(last().steps[0].outcome).toBe('threw')
  })

  test('for a mass of changes', () => {
    const { dispatcher, find, last } = setUp()
    dispatcher.on('before:users.find', ({ args }) => void args[0].fill(1))
    find(Array(80).fill(0))
    expect(last().steps[0].changes).toHaveLength(50)
    expect(last().steps[0].omittedChanges).toBe(30)
  })

  test('for names and listeners that are made at run time', () => {
    const { dispatcher, tracer } = setUp()
    dispatcher.on('start', function lasting() {})
    dispatcher.dispatch('start')
    for (let id = 0; id < 3000; id++) {
      dispatcher.on('reply', () => {}, { once: true, source: 'here' })
      dispatcher.dispatch('reply')
      dispatcher.dispatch(`user.${id}`)
    }
    expect(tracer.orphaned()).toHaveLength(1000)
    expect(tracer.orphaned().at(-1)).toBe('user.2999')
    expect(tracer.called().length).toBeLessThanOrEqual(2001)
    expect(tracer.called()[0].name).toBe('lasting')
  })
})
