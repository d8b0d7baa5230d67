// Random listeners on custom events, compared with the documented rules written out plainly.
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { EventDispatcher, On } from './index.ts'

const rarely = fc.nat(4).map((it) => it === 0)
const plans = fc.array(
  fc.record({
    name: fc.constantFrom('job.done', 'job.done', 'job.*', 'job.failed'),
    mode: fc.constantFrom('plain', 'plain', 'guard', 'background'),
    kind: fc.constantFrom('sync', 'sync', 'async', 'async', 'promise'),
    action: fc.constantFrom('change', 'change', 'change', 'stop', 'throw', 'false', 'error'),
    once: rarely,
    when: fc.constantFrom(undefined, undefined, true, false),
    subscribed: rarely,
  }),
  { maxLength: 8, size: 'max' },
)
const dispatches = fc.array(
  fc.record({ name: fc.constantFrom('job.done', 'job.done', 'job.failed'), isAsync: fc.boolean() }),
  { minLength: 1, maxLength: 5 },
)

/** What one dispatch must give. Plans are in run order, and `spent` holds the used `once` ones. */
function expected(plans, spent, { name, isAsync }) {
  const ran = []
  let payload = ''
  let isStopped = false
  for (const [id, { mode, kind, action, ...plan }] of plans.entries()) {
    if (plan.name !== name && plan.name !== 'job.*') continue
    if ((isStopped && mode !== 'guard') || plan.when === false || spent.has(id)) continue
    if (plan.once) spent.add(id)
    ran.push(id)
    if (mode === 'background') continue
    if (kind !== 'sync' && !isAsync) return { ran, outcome: 'ASYNC_LISTENER' }
    if (action === 'change') payload += id
    if (action === 'stop') isStopped = true
    if (action === 'throw') return { ran, outcome: `thrown by ${id}` }
    if (mode === 'guard' && action === 'false') return { ran, outcome: 'GUARD_REFUSED' }
    if (mode === 'guard' && action === 'error') return { ran, outcome: `returned by ${id}` }
  }
  return { ran, outcome: { payload, isStopped } }
}

function register(dispatcher, ran, { name, mode, kind, action, once, when, subscribed }, id) {
  const act = (event) => {
    if (action === 'change') event.payload += id
    if (action === 'stop') event.stopPropagation()
    if (action === 'throw') throw new Error(`thrown by ${id}`)
    return action === 'error' ? new Error(`returned by ${id}`) : action !== 'false'
  }
  const later = async (event) => {
    ran.push(id)
    for (let tick = 0; tick < 5; tick++) await undefined
    return act(event)
  }
  const listener = {
    sync: (event) => (ran.push(id), act(event)),
    async: later,
    promise: (event) => later(event),
  }[kind]
  const options = {
    priority: -id,
    once,
    guard: mode === 'guard',
    background: mode === 'background',
  }
  if (when !== undefined) options.when = () => when
  if (!subscribed) return dispatcher.on(name, listener, options)

  class Subscriber {}
  Subscriber.prototype.listen = listener
  On(name, options)(Subscriber.prototype, 'listen')
  dispatcher.subscribe(Subscriber, () => new Subscriber())
}

it('runs random listeners of custom events by the rules', { timeout: 60_000 }, async () => {
  const outcomes = new Set()
  const followsRules = fc.asyncProperty(plans, dispatches, async (plans, dispatches) => {
    const dispatcher = new EventDispatcher({ onError() {} })
    const [ran, spent] = [[], new Set()]
    plans.forEach((plan, id) => register(dispatcher, ran, plan, id))

    for (const { name, isAsync } of dispatches) {
      let outcome
      try {
        const event = await dispatcher[isAsync ? 'dispatchAsync' : 'dispatch'](name, '')
        outcome = { payload: event.payload, isStopped: event.propagationStopped }
      } catch (error) {
        outcome = error.code ?? error.message
      }
      expect({ ran: ran.splice(0), outcome }).toEqual(expected(plans, spent, { name, isAsync }))
      outcomes.add(typeof outcome === 'string' ? outcome.split(' ')[0] : outcome.isStopped)
    }
  })
  await fc.assert(followsRules, { seed: 1, numRuns: 1000 })
  expect(outcomes).toEqual(
    new Set([true, false, 'thrown', 'returned', 'GUARD_REFUSED', 'ASYNC_LISTENER']),
  )
})
