// Hooking a class changes nothing but what its listeners change.
import { createTracer } from '@hookline/debug'
import { reactive } from '@vue/reactivity'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { EventDispatcher, Hookable } from './index.ts'

const numRuns = Number(process.env.RANDOM_PROGRAMS ?? 300)
const seed = Number(process.env.RANDOM_SEED ?? 1)
const idle = () => new Promise((resolve) => setImmediate(resolve))

class Lazy extends Promise {
  static [Symbol.species] = Promise
  #start
  constructor(work) {
    let settle
    super((resolve) => (settle = resolve))
    this.#start = () => settle(new Promise((resolve) => resolve(work())))
  }
  then(...handlers) {
    this.#start?.()
    this.#start = undefined
    return super.then(...handlers)
  }
  describe() {
    return this.#start ? 'waiting' : 'started'
  }
}
class Eager extends Promise {}

/** Each turns `work`, which logs and then returns or throws, into one kind of method. */
const kinds = {
  sync: (work) => work,
  async: (work) =>
    async function (...args) {
      return work.apply(this, args)
    },
  generator: (work) =>
    function* (...args) {
      yield work.apply(this, args)
    },
  asyncGenerator: (work) =>
    async function* (...args) {
      yield work.apply(this, args)
    },
  promise: returning((run) => Promise.resolve().then(run)),
  cancellable: returning((run) =>
    Object.assign(Promise.resolve().then(run), { describe: () => 'own' }),
  ),
  eager: returning((run) => Eager.resolve().then(run)),
  lazy: returning((run) => new Lazy(run)),
  builder: returning((run) => ({
    then: (...handlers) =>
      Promise.resolve()
        .then(run)
        .then(...handlers),
  })),
}

function returning(create) {
  return (work) =>
    function (...args) {
      return create(() => work.apply(this, args))
    }
}

const watchers = {
  around: (_event, next) => next(),
  before: ({ args }) => args[0],
  after: ({ result }) => result,
  error: ({ error }) => error,
}

const pick = (...values) => fc.constantFrom(...values)
const method = pick('first', 'second', 'third')
const scenarios = fc.record({
  kinds: fc.record({
    first: pick(...Object.keys(kinds)),
    second: pick(...Object.keys(kinds)),
    third: pick(...Object.keys(kinds)),
  }),
  levels: fc.array(fc.record({ overrides: fc.uniqueArray(method), isHookable: fc.boolean() }), {
    minLength: 1,
    maxLength: 3,
  }),
  listeners: fc.array(
    fc.record({
      phase: pick(...Object.keys(watchers)),
      mode: pick('plain', 'guard', 'background'),
    }),
    { maxLength: 5 },
  ),
  isTraced: fc.boolean(),
  wrap: pick('bare', 'reactive', 'frozen'),
  steps: fc.array(
    fc.record({
      method,
      args: fc.array(pick(1, undefined, 'fail', 'query'), { maxLength: 3 }),
      isAwaited: fc.boolean(),
      patchesBase: pick(false, false, false, true),
    }),
    { minLength: 1, maxLength: 6 },
  ),
})

function declare(scenario, log, hook) {
  const define = (Class, name, label) => {
    const value = kinds[scenario.kinds[name]](function (...args) {
      log.push(`${label}.${name} of ${this.id} gets ${args.length}: ${args.map(String)}`)
      if (args[0] === 'fail') throw new Error(`${label} failed`)
      return `${label} result`
    })
    Object.defineProperty(Class.prototype, name, { value, writable: true, configurable: true })
  }
  class Base {
    id = 'the instance'
  }
  for (const name of Object.keys(scenario.kinds)) define(Base, name, 'base')
  let Class = Base
  for (const [level, { overrides, isHookable }] of scenario.levels.entries()) {
    Class = class extends Class {}
    for (const name of overrides) define(Class, name, `level${level}`)
    if (isHookable || level === scenario.levels.length - 1) hook(`level${level}`, Class)
  }
  return { instance: new Class(), patchBase: (name) => define(Base, name, 'patch') }
}

/** All that the caller can tell of the class. */
async function play(scenario, hook) {
  const log = []
  const { instance, patchBase } = declare(scenario, log, hook)
  const target = { bare: (it) => it, reactive, frozen: Object.freeze }[scenario.wrap](instance)
  const query = { toString: () => 'query', then: () => log.push('the argument has run') }

  for (const { method, args, isAwaited, patchesBase } of scenario.steps) {
    if (patchesBase) patchBase(method)
    try {
      const returned = target[method](...args.map((it) => (it === 'query' ? query : it)))
      log.push(
        [Promise, Eager, Lazy].map((it) => returned instanceof it),
        returned.describe?.(),
      )
      if (isAwaited || args[0] === 'fail') {
        log.push(await (returned.next ? returned.next() : returned))
      }
    } catch (error) {
      log.push(`caught ${error.message}`)
    }
    await idle()
    log.push('idle')
  }
  return log
}

test(
  'a class whose listeners only watch behaves as the plain class does',
  async () => {
    const heard = new Set()
    const isTransparent = fc.asyncProperty(scenarios, async (scenario) => {
      const dispatcher = new EventDispatcher()
      for (const { phase, mode } of scenario.listeners) {
        const options = {
          guard: mode === 'guard',
          background: mode === 'background' && phase !== 'around',
        }
        const listener = (event, next) => (heard.add(phase), watchers[phase](event, next))
        dispatcher.on(`${phase}:*`, listener, options)
      }
      const tracer = scenario.isTraced && createTracer({ dispatcher })
      const hooked = await play(scenario, (name, Class) => Hookable(name, { dispatcher })(Class))
      if (tracer) tracer.stop()
      expect(hooked).toEqual(await play(scenario, () => {}))
    })
    await fc.assert(isTransparent, { seed, numRuns })
    expect([...heard].sort()).toEqual(Object.keys(watchers).sort())
  },
  30_000 + numRuns * 50,
)
