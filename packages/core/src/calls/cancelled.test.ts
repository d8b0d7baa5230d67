import { describe, expect, it, vi } from 'vitest'
import { EventDispatcher } from '../index.ts'

describe.each([false, true])('a hook point with "cancelled" and async: %s', (async) => {
  function setUp() {
    const dispatcher = new EventDispatcher()
    const [body, later] = [vi.fn(() => 'done'), vi.fn()]
    dispatcher.on(['after:job.run', 'error:job.run'], later, { guard: true })
    const run = dispatcher.hook('job.run', body, { async, cancelled: (job) => job.isOff })
    return { dispatcher, body, later, run }
  }

  it('runs as usual unless the test passes', async () => {
    const { dispatcher, later, run } = setUp()
    dispatcher.on('before:job.run', () => {})
    expect(await run({ isOff: false })).toBe('done')
    expect(later).toHaveBeenCalledOnce()
  })

  it.each(['around', 'no around'])('ends after before with no result, with %s', async (kind) => {
    const { dispatcher, body, later, run } = setUp()
    if (kind === 'around') dispatcher.on('around:job.run', (_event, next) => next())
    dispatcher.on('before:job.run', (event) => {
      event.args[0].isOff = true
      event.result = 'assigned'
    })
    expect(await run({})).toBeUndefined()
    expect([body.mock.calls, later.mock.calls]).toEqual([[], []])
  })
})
