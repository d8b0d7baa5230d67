import type { Figure, Suite, Target } from '../harness/suite.ts'
import { number, table } from '../harness/table.ts'
import { describeTiming, timing } from '../harness/timing.ts'
import { worst } from '../harness/worst.ts'
import { application, METHODS_PER_SERVICE, type Shape } from './application.ts'
import { chart } from './chart.ts'
import { hookline, inlined, loop } from './hookline.ts'
import { byHand, emitters, emitterSide, feathers, tapable } from './peers.ts'
import { able, nameOf, timedCell, titleOf, WARM_UP_CALLS, type Side } from './program.ts'
import { rewrites } from './rewrites.ts'

const others = [loop, ...emitters.map(emitterSide), feathers]
const sides = [hookline, byHand, tapable, ...others]

const shapes = (['sync', 'async', 'awaited'] as const)
  .flatMap((mode) =>
    [1, 64].flatMap((methods) => [0, 1, 5].map((listeners) => ({ mode, methods, listeners }))),
  )
  .filter(({ mode, listeners }) => mode !== 'awaited' || listeners > 0)

const rewritten: Shape = { mode: 'async', methods: 64, listeners: 1 }
const crowded: Shape = { mode: 'awaited', methods: 64, listeners: 5 }
const long: Shape = { mode: 'sync', methods: 1, listeners: 5 }

/** The sides that run in only one cell. */
const extras = { [nameOf(rewritten)]: rewrites, [nameOf(long)]: [inlined] }

function timeOf(figure: Figure, shape: Shape, side: Side): number {
  return figure(`${nameOf(shape)}/${side.name}`, 'ns')
}

function targets(figure: Figure): Target[] {
  const ratio = (shape: Shape, side: Side): number =>
    timeOf(figure, shape, hookline) / timeOf(figure, shape, side)
  const worstOf = (among: Shape[], side: Side) =>
    worst(among.map((it) => [titleOf(it), ratio(it, side)]))
  const plain = shapes.filter(({ mode }) => mode !== 'awaited')
  const heard = shapes.filter(({ mode, listeners }) => mode !== 'sync' && listeners > 0)
  const unheard = shapes.filter(({ listeners }) => listeners === 0)
  const mean = plain.reduce((all, it) => all * ratio(it, tapable), 1) ** (1 / plain.length)

  return [
    {
      what: 'Twelve plain-listener cells against tapable, geometric mean',
      goal: 'at most 0.4',
      limit: 0.4,
      value: mean,
      shown: mean.toFixed(3),
    },
    { what: 'The worst of those cells', goal: 'at most 1', limit: 1, ...worstOf(plain, tapable) },
    {
      what: 'Five async listeners in each phase of 64 methods, against tapable',
      goal: 'at most 1',
      limit: 1,
      value: ratio(crowded, tapable),
      shown: number(ratio(crowded, tapable)),
    },
    {
      what: 'The loop against hookable, worst cell of 64 methods with listeners',
      goal: 'at most 1',
      limit: 1,
      ...worst(
        shapes
          .filter(({ methods, listeners }) => methods > 1 && listeners > 0)
          .map((it) => [
            titleOf(it),
            timeOf(figure, it, loop) / figure(`${nameOf(it)}/hookable`, 'ns'),
          ]),
      ),
    },
    {
      what: 'Async with listeners against the same by hand, worst cell',
      goal: 'at most 1.3',
      limit: 1.3,
      ...worstOf(heard, byHand),
    },
    {
      what: 'No listeners against a plain method, worst cell',
      goal: 'near 1, taken as at most 1.2',
      limit: 1.2,
      ...worstOf(unheard, byHand),
    },
  ]
}

export const calls: Suite = {
  name: 'calls',
  title: 'Calls',

  cells: (options) =>
    shapes.flatMap((shape) =>
      [...able(sides, shape), ...(extras[nameOf(shape)] ?? [])].map((side) =>
        timedCell('calls', `${nameOf(shape)}/${side.name}`, application(shape), side, options),
      ),
    ),

  report(figure, options) {
    const ns = (shape: Shape, side: Side): number => timeOf(figure, shape, side)
    const header = ['Cell', 'Hookline', 'By hand', 'tapable', '÷ tapable']
    const rows = (methods: number): (string | number)[][] =>
      shapes
        .filter((it) => it.methods === methods)
        .map((it) => {
          const [ours, hand, theirs] = [ns(it, hookline), ns(it, byHand), ns(it, tapable)]
          return [titleOf(it), ours, hand, theirs, ours / theirs]
        })
    const panels = shapes
      .filter(({ mode, listeners }) => mode !== 'awaited' && listeners === 1)
      .map((shape) => ({
        title: `${titleOf(shape)} listeners`,
        bars: able(sides, shape).map((side) => ({
          label: side.title,
          value: ns(shape, side),
          isOurs: side === hookline,
        })),
      }))
    const caption = 'Nanoseconds a call. Shorter is faster; each panel has its own scale.'

    return {
      targets: targets(figure),
      images: { 'performance.svg': chart(caption, panels) },
      excerpts: { calls: table(header, rows(64)) },
      markdown: `
Nanoseconds a call. "5 + 5" is five before and five after listeners on each method; they are plain
functions unless marked async. The cells of 64 methods are in [the manual](../docs/performance.md#before-and-after-listeners).
With one method, V8 can inline the whole call into the measuring loop:

${table(header, rows(1))}

The call in "${titleOf(long)}" is too long to be inlined. If V8's limits on inlining are raised by flags,
it takes ${number(ns(long, inlined))} ns, or ${number(ns(long, inlined) / ns(long, tapable))} of tapable's time.

The other sides. A dash is a job that the library cannot do.

${table(
  ['Cell', ...[hookline, ...others].map(({ title }) => title)],
  shapes.map((it) => [titleOf(it), ...[hookline, ...others].map((side) => ns(it, side))]),
)}

Each before listener changes the argument and each after listener the result. Every method and listener
has its own source, in services of ${METHODS_PER_SERVICE} methods. Inputs vary, and the sum of the results is checked. A figure is
${describeTiming(timing(options))}. For the loop and the libraries that
generate no code, it is ${describeTiming(timing(options, 'brief'))}. Within those bounds, the warm-up lasts until
each method has had ${number(WARM_UP_CALLS)} calls, which the slowest sides do not reach.

| Side | How it is written |
| --- | --- |
| By hand | The method calls each listener by name and passes values on. With no listeners it is a plain method. |
| Hookline’s loop | \`new EventDispatcher({ compile: false })\`, which is also what runs where code generation is forbidden. |
| tapable | \`SyncWaterfallHook.call\` or, if \`isUsed()\`, \`AsyncSeriesWaterfallHook.promise\`, in a \`hooks\` property. It allocates no event. |
| hookable | \`HookableCore\`, its lighter class, with one mutable object a call. |
| tseep, eventemitter3, mitt | One emitter, and one mutable object a call. They cannot wait for a listener. |
| @feathersjs/hooks | \`collect({ before, after })\` on each method. It makes every method async. |

Every side above calls the same body, and awaits it if it is async. An author who rewrites the method
itself, or drives tapable by callbacks, can save promises, which Hookline cannot. For "${titleOf(rewritten)}":

${table(
  ['Side', 'ns', 'Hookline ÷ it'],
  rewrites.map((it) => [it.title, ns(rewritten, it), ns(rewritten, hookline) / ns(rewritten, it)]),
)}`,
    }
  },
}
