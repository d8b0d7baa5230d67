import fc from 'fast-check'
import {
  BUILDER,
  ERROR_VALUE,
  INSTANCES,
  type Action,
  type ListenerPlan,
  type Method,
  type Program,
} from './program.ts'

/** Picks evenly from the values; repeat one to favour it. */
const pick = <const T>(...values: T[]): fc.Arbitrary<T> => fc.constantFrom(...values)

const oneIn = (odds: number): fc.Arbitrary<boolean> => fc.nat(odds - 1).map((n) => n === odds - 1)

const sometimes = <T>(odds: number, value: fc.Arbitrary<T>): fc.Arbitrary<T | undefined> =>
  fc.tuple(oneIn(odds), value).map(([present, chosen]) => (present ? chosen : undefined))

const value = pick(1, 2, 'a', 'b', undefined, null, 0, false)
const argument = fc.oneof(
  { weight: 1, arbitrary: value },
  { weight: 1, arbitrary: pick(BUILDER, ERROR_VALUE) },
)
const args = fc.oneof(
  { weight: 4, arbitrary: fc.array(argument, { maxLength: 3 }) },
  { weight: 1, arbitrary: fc.array(value, { minLength: 4, maxLength: 12 }) },
)
const instance = fc.oneof(fc.constant(0), fc.nat(INSTANCES.length - 1))

/** Most listeners and calls of a program meet at one method, or they would seldom meet at all. */
function programsAbout(favourite: Method): fc.Arbitrary<Program> {
  const method = fc.oneof(
    { weight: 3, arbitrary: fc.constant(favourite) },
    { weight: 1, arbitrary: pick('sync', 'async', 'promised') },
  )
  const call = fc.record({
    do: fc.constant('call'),
    call: fc.record({ instance, method, args, failures: pick(0, 0, 0, 1, 1, 2) }),
  })
  const change = fc.record({ do: pick('add', 'remove'), listener: fc.nat(11) })
  const action: fc.Arbitrary<Action> = fc.oneof(
    {
      weight: 5,
      arbitrary: fc.record({ do: pick('setArg', 'pushArg', 'result', 'promiseResult'), value }),
    },
    {
      weight: 7,
      arbitrary: fc.record({
        do: pick('popArg', 'stop', 'throw', 'setError', 'rejectResult', 'handler', 'wrapHandler'),
      }),
    },
    { weight: 1, arbitrary: fc.record({ do: fc.constant('assignArgs'), args }) },
    { weight: 2, arbitrary: change },
    { weight: 1, arbitrary: call },
  )
  const name = fc
    .tuple(
      pick(
        'before',
        'before',
        'before',
        'after',
        'after',
        'error',
        'error',
        'around',
        'around',
        '*',
      ),
      pick(
        'child.#',
        'child.#',
        'child.#',
        'base.#',
        'base.#',
        'grandchild.#',
        'child.*',
        'base.*',
        '*.#',
        '*',
      ),
      method,
    )
    .map(([phase, point, chosen]) => `${phase}:${point.replace('#', chosen)}`)

  const listener = fc
    .record({
      name,
      dispatcher: oneIn(8).map(Number),
      priority: pick(0, 0, 0, 1, -1),
      target: sometimes(7, instance),
      once: oneIn(7),
      mode: pick('plain', 'plain', 'plain', 'plain', 'guard', 'guard', 'background'),
      when: sometimes(6, fc.array(fc.boolean(), { minLength: 1, maxLength: 3 })),
      subscribed: oneIn(6),
      registeredAtStart: oneIn(7).map((late) => !late),
      async: oneIn(favourite === 'async' ? 2 : 8),
      returns: pick(
        'ignored',
        'ignored',
        'ignored',
        'ignored',
        'false',
        'error',
        'argument',
        'argument',
      ),
      actions: fc.array(action, { maxLength: 3 }),
      next: pick(
        'once',
        'once',
        'once',
        'twice',
        'retry',
        'retry',
        'swallow',
        'never',
        'giveUp',
        'giveUp',
      ),
      afterNext: fc.array(action, { maxLength: 1 }),
    })
    .map(
      // The call needs an around listener in order to go on, so none runs in the background.
      (plan): ListenerPlan =>
        plan.mode === 'background' && plan.name.startsWith('around:')
          ? { ...plan, mode: 'plain' }
          : plan,
    )

  return fc.record({
    listeners: fc.array(listener, { minLength: 1, maxLength: 12, size: 'max' }),
    steps: fc.array(fc.oneof({ weight: 4, arbitrary: call }, { weight: 1, arbitrary: change }), {
      minLength: 1,
      maxLength: 8,
    }),
  })
}

export const programs: fc.Arbitrary<Program> = fc.oneof(
  programsAbout('sync'),
  programsAbout('async'),
  programsAbout('promised'),
)
