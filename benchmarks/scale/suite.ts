import { application } from '../calls/application.ts'
import { hookline, loop } from '../calls/hookline.ts'
import { emitters } from '../calls/peers.ts'
import { timedCell, type Side } from '../calls/program.ts'
import { runInProcess, STEADY_HEAP } from '../harness/process.ts'
import type { Cell, Figure, Options, Suite } from '../harness/suite.ts'
import { number, table } from '../harness/table.ts'
import { worst } from '../harness/worst.ts'
import {
  bystanders,
  layouts,
  listenersProgram,
  peerProgram,
  pointsProgram,
  SAMPLE_SIZE,
  type Size,
} from './programs.ts'

const [FEW, MANY] = [1000, 10_000]
/** Among many hook points, V8 optimises a call better in some processes than in others. */
const PROCESSES = 3
const samples = ({ quick }: Options): number => (quick ? 3 : 7)

const subjects = [
  ...Object.entries(layouts).map(([name, layout]) => ({
    name,
    title: layout.title,
    source: (size: Size) => listenersProgram(size, layout),
  })),
  { name: 'hook-points', title: 'hook points, ten to a class', source: pointsProgram },
]

/** Peers have no patterns. */
const peerLayouts = ['one-point', 'own-points'] as const

function crowded(side: Side, others: number): Side {
  return { ...side, source: (app) => `${side.source(app)}\n${bystanders(others)}` }
}

type Quantity = 'ms' | 'kB'

function cell(name: string, size: Size, source: (size: Size) => string): Cell {
  const flags = size.weigh ? STEADY_HEAP : []
  return { name, run: () => runInProcess(`scale/${name}`, source(size), { flags }) }
}

/** A row for each step of each subject. A hook point cannot be removed. */
function growth(figure: Figure, steps: string[], unit: Quantity) {
  return subjects.flatMap(({ name, title }) =>
    steps
      .filter((step) => step !== 'remove' || name !== 'hook-points')
      .map((step) => {
        const at = (count: number): number => figure(`${unit}/${name}/${count}/hookline`, step)
        return {
          label: `${step} ${title}`,
          few: at(FEW),
          many: at(MANY),
          ratio: at(MANY) / at(FEW),
        }
      }),
  )
}

export const scale: Suite = {
  name: 'scale',
  title: 'Scale',

  cells: (options) => [
    ...subjects.flatMap(({ name, source }) =>
      [FEW, MANY].flatMap((count) => [
        cell(`ms/${name}/${count}/hookline`, { count, samples: samples(options) }, source),
        cell(`kB/${name}/${count}/hookline`, { count, samples: 3, weigh: true }, source),
      ]),
    ),
    ...peerLayouts.flatMap((name) =>
      [FEW, MANY].flatMap((count) =>
        emitters.map((peer) =>
          cell(`ms/${name}/${count}/${peer.name}`, { count, samples: 3 }, (size) =>
            peerProgram(size, layouts[name], peer),
          ),
        ),
      ),
    ),
    ...[hookline, loop].flatMap((side) =>
      [0, MANY].map((others) => {
        const app = application({ mode: 'sync', methods: 1, listeners: 1 })
        const name = `call/${others}/${side.name}`
        const timed = timedCell('scale', name, app, crowded(side, others), options, PROCESSES)
        return { ...timed, heat: side.name }
      }),
    ),
  ],

  report(figure, options) {
    const growthTable = (steps: string[], unit: Quantity): string =>
      table(
        ['Step', `${number(FEW)}, ${unit}`, `${number(MANY)}, ${unit}`, 'Ratio'],
        growth(figure, steps, unit).map(({ label, few, many, ratio }) => [label, few, many, ratio]),
      )
    const tenfold = (what: string, unit: Quantity) => ({
      what: `Ten times the listeners or hook points: ${what} to register or list, worst step`,
      goal: 'at most 12',
      limit: 12,
      ...worst(growth(figure, ['register', 'list'], unit).map((it) => [it.label, it.ratio])),
    })
    const callRows = [hookline, loop].map(({ name, title }) => {
      const [alone, among] = [figure(`call/0/${name}`, 'ns'), figure(`call/${MANY}/${name}`, 'ns')]
      return { title, alone, among, ratio: among / alone }
    })
    const sides = [hookline, ...emitters]
    const peerRows = peerLayouts.flatMap((layout) =>
      ['register', 'remove'].flatMap((step) =>
        [FEW, MANY].map((count) => [
          `${step} ${number(count)} ${layouts[layout].title}`,
          ...sides.map(({ name }) => figure(`ms/${layout}/${count}/${name}`, step)),
        ]),
      ),
    )

    return {
      targets: [
        tenfold('time', 'ms'),
        tenfold('memory', 'kB'),
        {
          what: `A call among ${number(MANY)} other hook points against one alone`,
          goal: 'the same, taken as at most 1.2',
          limit: 1.2,
          ...worst(callRows.map((it) => [it.title, it.ratio])),
        },
      ],
      markdown: `
The time to register, list and remove ${number(FEW)} and ${number(MANY)} of a thing. Each figure is the median of
${samples(options)} samples, after one to warm up. A sample makes ${number(SAMPLE_SIZE)} registrations at either size, on one new
dispatcher or on ten, so that both sizes pay alike for garbage collection; the table shows one dispatcher's time.

${growthTable(['register', 'list', 'remove'], 'ms')}

The heap that each step leaves in use, removers and the listing included:

${growthTable(['register', 'list'], 'kB')}

Milliseconds beside the libraries that can remove a listener, which tapable cannot; theirs are medians
of 3 samples. Hookline also records the line of each registration, which takes a stack trace.

${table(['Step', ...sides.map(({ title }) => title)], peerRows)}

Nanoseconds for a synchronous call with one before and one after listener, alone and among
${number(MANY)} other hook points with a listener each. It is the median of ${PROCESSES} processes.

${table(
  ['Side', 'Alone', 'Among others', 'Ratio'],
  callRows.map(({ title, alone, among, ratio }) => [title, alone, among, ratio]),
)}`,
    }
  },
}
