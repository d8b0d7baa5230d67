import { EventDispatcher, On } from '@hookline/core'
import { expect, it, vi } from 'vitest'
import { checkpoint } from './index.ts'

it('removes what was added since, each time, and keeps the rest', () => {
  const dispatcher = new EventDispatcher()
  const listener = vi.fn()
  dispatcher.on('tick', listener)
  const before = dispatcher.getListeners()
  const reset = checkpoint(dispatcher)

  for (const remove of [reset, reset, reset[Symbol.dispose]]) {
    dispatcher.on(['tick', 'before:*'], listener)
    dispatcher.group('audit', () => dispatcher.on('tock', listener))
    remove()
    expect(dispatcher.getListeners()).toEqual(before)
  }
  dispatcher.dispatch('tick')
  expect(listener).toHaveBeenCalledOnce()
})

it('tells two subscribers of one class apart, and nests', () => {
  class Counter {
    ticks = 0
    @On('tick')
    count() {
      this.ticks++
    }
  }
  const dispatcher = new EventDispatcher()
  const counters = [new Counter(), new Counter()]
  const resets = counters.map((counter) => {
    const reset = checkpoint(dispatcher)
    dispatcher.subscribe(counter)
    return reset
  })
  for (const reset of resets.reverse()) {
    reset()
    dispatcher.dispatch('tick')
  }
  expect(counters.map(({ ticks }) => ticks)).toEqual([1, 0])
})

it('throws on a locked dispatcher only if there is something to remove', () => {
  const dispatcher = new EventDispatcher()
  const early = checkpoint(dispatcher)
  dispatcher.on('tick', () => {})
  dispatcher.lock()
  expect(checkpoint(dispatcher)).not.toThrow()
  expect(early).toThrow('locked')
})
