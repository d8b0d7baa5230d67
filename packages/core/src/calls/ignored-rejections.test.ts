import { expect, it, onTestFinished } from 'vitest'
import { EventDispatcher } from '../index.ts'
import { tick } from '../testing.ts'

const boom = new Error('boom')
const watch = { within: (work) => work(), end() {}, step: () => watch }
const handOn = (_event, next) => next()

/** Does `work`, and gives the rejections that nobody handled. */
async function unhandledBy(work) {
  const reasons = []
  const note = (reason) => reasons.push(reason)
  process.on('unhandledRejection', note)
  onTestFinished(() => void process.off('unhandledRejection', note))
  work()
  await tick().then(tick)
  return reasons
}

it.each([
  ['an around listener', false, (it) => it.on('around:*', handOn)],
  ['an around listener and a signal', false, (it) => it.on('around:*', (e, n) => e.signal && n())],
  ['an around listener', true, (it) => it.on('around:*', handOn)],
  ['an after listener', false, (it) => it.on('after:*', () => {})],
  ['an observer', true, (it) => it.observe({ begin: () => watch })],
])('keeps a failure that the caller ignores loud with %s, async: %s', async (_, async, add) => {
  const dispatcher = new EventDispatcher()
  add(dispatcher)
  const run = dispatcher.hook('s.run', () => Promise.reject(boom), { async })
  expect(await unhandledBy(run)).toEqual([boom])
})

it.each([
  ['ignores', (promise) => promise.then(() => {}), [boom]],
  ['has started and ignores', (promise) => promise.start(), [boom]],
  ['catches', (promise) => promise.catch(() => {}), []],
  ['catches after it has asked twice', (it) => (it.catch(() => {}), it.catch(() => {})), []],
])('tells the process of a lazy failure as the caller %s it', async (_, use, expected) => {
  let reject
  class Lazy extends Promise {
    static [Symbol.species] = Promise
    then(...handlers) {
      this.start()
      return super.then(...handlers)
    }
    start() {
      reject(boom)
    }
  }
  const dispatcher = new EventDispatcher()
  dispatcher.on('after:*', () => {})
  const run = dispatcher.hook('s.run', () => new Lazy((_, fail) => (reject = fail)))
  expect(await unhandledBy(() => use(run()))).toEqual(expected)
})

it('is quiet about a next() that nobody awaits in an attempt that was given up', async () => {
  const dispatcher = new EventDispatcher()
  dispatcher.on('around:*', (_event, next) => Promise.race([next(), Promise.reject(boom)]))
  dispatcher.on('around:*', (_event, next) => tick().then(() => void next()))
  const run = dispatcher.hook('s.run', async () => {})
  expect(await unhandledBy(() => run().catch(() => {}))).toEqual([])
})

it('is quiet about an observed failure that the caller catches', async () => {
  const dispatcher = new EventDispatcher()
  dispatcher.observe({ begin: () => watch })
  const run = dispatcher.hook('s.run', () => Promise.reject(boom))
  expect(await unhandledBy(() => run().catch(() => {}))).toEqual([])
})
